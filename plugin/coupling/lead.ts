// How far Havok may run ahead of the loads.
import type { FreeBody } from "./freeBody.js";
import type { Linkage } from "./linkage.js";

/**
 * Havok may lead the loads by this many ticks for each cell across its smallest free body, or along a swimmer, within these bounds. The
 * loads of a swimmer change within a few ticks, so it gets the least unless the GPU gives it an offset. Chosen by trial;
 * the renderLoop and realTime cases guard them.
 */
const LEAD_PER_CELL = 0.6;
const LEAST_LEAD = 3;
const MOST_LEAD = 16;
const MOST_OFFSET_LEAD = 64;

const partsOf = (bodies: readonly FreeBody[]): FreeBody["parts"] => bodies.flatMap(({ parts }) => parts);

/** Whether all their loads are those of one volume, of one fluid. */
function isInOneFluid(bodies: readonly FreeBody[]): boolean {
  const [parts, anchors] = [partsOf(bodies), bodies.flatMap((body) => body.anchors)];
  return (
    parts.length > 0 &&
    [...parts, ...anchors].every(({ medium }) => medium === parts[0].medium && !medium.surface)
  );
}

function loneBodies(bodies: readonly FreeBody[], linkages: readonly Linkage[]): FreeBody[] {
  const links = new Set(linkages.flatMap((linkage) => linkage.links));
  return bodies.filter((body) => !links.has(body));
}

const recoils = ({ parts }: FreeBody): boolean => parts.some((part) => part.recoils);

/** The free linkages, and the deforming bodies with no joint, that the GPU can give an offset. */
export function findSwimmers(
  bodies: readonly FreeBody[],
  linkages: readonly Linkage[],
): (FreeBody | Linkage)[] {
  return [
    ...loneBodies(bodies, linkages).filter(
      (body) => recoils(body) && !body.isJointed && body.anchors.length === 0 && isInOneFluid([body]),
    ),
    ...linkages.filter(({ links, isRooted }) => !isRooted && isInOneFluid(links)),
  ];
}

/** In ticks of full length. */
export function mostLeadOf(
  bodies: readonly FreeBody[],
  linkages: readonly Linkage[],
  swimmers: readonly (FreeBody | Linkage)[],
): number {
  const leadFor = (cells: number, most: number): number =>
    Math.min(most, Math.max(LEAST_LEAD, LEAD_PER_CELL * cells));
  const ofBody = (body: FreeBody): number => {
    const cells = (size: "width" | "radius"): number[] =>
      body.parts.map(({ shape, medium }) => (shape?.properties[size] ?? Infinity) / medium.box.grid.unit);
    if (swimmers.includes(body) && !body.loads.isDisturbed) {
      return leadFor(2 * Math.max(...cells("radius")), MOST_OFFSET_LEAD);
    }
    if (body.joints.holdToRoot && !recoils(body)) {
      return MOST_OFFSET_LEAD;
    }
    return recoils(body) || body.anchors.length > 0
      ? LEAST_LEAD
      : leadFor(Math.min(...cells("width")), MOST_LEAD);
  };
  const ofLinkage = (linkage: Linkage): number => {
    if (swimmers.includes(linkage) && linkage.isHeld && !linkage.isDisturbed) {
      return leadFor(linkage.length / partsOf(linkage.links)[0].medium.box.grid.unit, MOST_OFFSET_LEAD);
    }
    return linkage.oscillates ? 1 : LEAST_LEAD;
  };
  return Math.min(...loneBodies(bodies, linkages).map(ofBody), ...linkages.map(ofLinkage));
}
