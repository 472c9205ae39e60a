// Muscles change the shape that elements have at rest. Their forces stay gradients of an energy that no rigid motion
// changes, so they have no sum and no moment.
import { wgsl } from "../../gpu/module.js";
import { triple } from "../../grid/grid.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import {
  addScaled,
  dot,
  length,
  scale,
  subtract,
  vectorAt,
  type ReadonlyVector,
} from "../../math/vectors.js";
import type { Network } from "../network/network.js";
import { centreOf, fiberIn, measureCell, NEGLIGIBLE } from "./cells.js";
import type { Element } from "./element.js";
import { tensorWgsl } from "./tensorWgsl.js";

type VectorField = (position: ReadonlyVector) => ReadonlyVector;

/** Where one muscle lies. */
export interface MuscleField {
  /** A `strain` muscle sets the logarithm of a rest length, and a `bend` muscle adds to the rest curvature. */
  readonly kind: "strain" | "bend";
  readonly isAt: (position: ReadonlyVector) => boolean;
  /** Of its fibres. Without it they run every way in a shell. */
  readonly directionAt?: VectorField;
  /** The side to which a positive curvature curls. */
  readonly towardAt?: VectorField;
}

/** One muscle in one element. */
export interface MuscleSite {
  readonly position: ReadonlyVector;
  /** The element's index among the body's active ones. */
  readonly activation: number;
  /** The element's `Activation`, for a unit of the muscle's. */
  readonly main: ReadonlyVector;
  readonly mixed: ReadonlyVector;
}

type Pattern = Pick<MuscleSite, "main" | "mixed">;

/** The unit vector along a fibre's projection onto an element. None if the projection vanishes. */
function along(left: ReadonlyVector, fiber: ReadonlyVector): ReadonlyVector | undefined {
  return length(left) > NEGLIGIBLE * length(fiber) ? scale(left, 1 / length(left)) : undefined;
}

/** A solid swells across its fibres, and keeps its volume. A shell keeps its width, as if it thickened. */
function strainPattern(network: Network, { corners }: Element, fiber?: ReadonlyVector): Pattern | undefined {
  const { dimensions, isSolid, positions } = network;
  if (!fiber) {
    return { main: [1, dimensions - 2, 0], mixed: [0, 0, 0] };
  }
  // The gradient of fiber·position is the fibre in the element's own frame.
  const origin = vectorAt(positions, corners[0].node);
  const local = corners.reduce<ReadonlyVector>(
    (sum, { node, data }) => addScaled(sum, data, dot(fiber, subtract(vectorAt(positions, node), origin))),
    [0, 0, 0],
  );
  const unit = along(local, fiber);
  const swelling = Number(isSolid) / (dimensions - 1);
  return (
    unit && {
      main: triple((axis) => (1 + swelling) * unit[axis] ** 2 - (axis < dimensions ? swelling : 0)),
      mixed: triple((axis) => (1 + swelling) * unit[(axis + 1) % 3] * unit[(axis + 2) % 3]),
    }
  );
}

/** The angles at which an element has a unit curvature along a fibre. A positive one curls away from its normal. */
function bendPattern(
  network: Network,
  { corners, size = 0 }: Element,
  toward: ReadonlyVector,
  fiber?: ReadonlyVector,
): Pattern | undefined {
  const isJoint = network.dimensions === 2;
  const nodes = corners.slice(0, network.dimensions).map(({ node }) => node);
  const { normals, gradients } = measureCell(network, nodes);
  const facing = dot(toward, normals[0]);
  const unit = fiber && fiberIn({ normals }, fiber);
  if (Math.abs(facing) <= NEGLIGIBLE * length(toward) || (fiber && !unit)) {
    return undefined;
  }
  if (isJoint) {
    // A joint's hinge has the opposite normal to the segment that runs from its node.
    return { main: [Math.sign(facing) * size, 0, 0], mixed: [0, 0, 0] };
  }
  // Morley's curvature is Σ 2·angle·g⊗g/|g| over the gradients g. The two edges at a node pick out its term.
  const main = triple((corner) => {
    const [own, ...others] = [0, 1, 2].map((turn) => vectorAt(network.positions, nodes[(corner + turn) % 3]));
    const [a, b] = others.map((other) => subtract(own, other));
    const product = unit ? dot(a, unit) * dot(b, unit) : dot(a, b);
    return (-Math.sign(facing) * length(gradients[corner]) * product) / 2;
  });
  return { main, mixed: [0, 0, 0] };
}

/** Returns the sites of each muscle, and numbers the elements that have any. */
export function* placeMuscles(
  network: Network,
  elements: readonly Element[],
  fields: readonly MuscleField[],
): Sliced<{ sites: MuscleSite[][]; activeCount: number }> {
  const sites = fields.map((): MuscleSite[] => []);
  let activeCount = 0;
  for (const [muscle, { kind, isAt, directionAt, towardAt }] of fields.entries()) {
    const ownCorners = kind === "strain" ? Infinity : network.dimensions === 2 ? 1 : 3;
    const candidates = elements.filter((element) => element.kind === kind);
    yield* forEachSliced(candidates.length, MEDIUM_ITEMS, (index) => {
      const element = candidates[index];
      const nodes = element.corners.slice(0, ownCorners).map(({ node }) => node);
      const position = centreOf(network, nodes);
      if (!isAt(position)) {
        return;
      }
      const pattern =
        kind === "strain"
          ? strainPattern(network, element, directionAt?.(position))
          : bendPattern(network, element, towardAt?.(position) ?? [0, 0, 0], directionAt?.(position));
      if (pattern) {
        sites[muscle].push({ ...pattern, position, activation: (element.activation ??= activeCount++) });
      }
    });
  }
  return { sites, activeCount };
}

export const muscleWgsl = wgsl({
  imports: [tensorWgsl],
  needs: ["settings", "states", "corners", "activations"],
})`
// An element's activation in this substep, between the two samples that lie round it.
fn activationOf(element: Element) -> Activation {
  let place = states[corners[element.firstCorner].node].progress * settings.muscleIntervals;
  let sample = clamp(floor(place), 0.0, settings.muscleIntervals - 1.0);
  let index = u32(sample) * settings.activeCount + element.activation;
  let before = activations[index];
  let after = activations[index + settings.activeCount];
  return Activation(mix(before.main, after.main, place - sample), mix(before.mixed, after.mixed, place - sample));
}

// The map from the shape at which an element's muscles would rest to its shape as made: exp(−strain), by a Taylor
// series with scaling and squaring.
fn unstrained(element: Element) -> mat3x3f {
  let strain = activationOf(element);
  let part = -0.125 * mat3x3f(
    vec3f(strain.main.x, strain.mixed.z, strain.mixed.y),
    vec3f(strain.mixed.z, strain.main.y, strain.mixed.x),
    vec3f(strain.mixed.y, strain.mixed.x, strain.main.z),
  );
  var power = IDENTITY + part * (IDENTITY + 0.5 * part * (IDENTITY + (1.0 / 3.0) * part));
  power *= power;
  power *= power;
  return power * power;
}

// What muscles add to the rest angles of a bending element.
fn curlOf(element: Element) -> vec3f {
  if (element.isActive == 0u) {
    return vec3f();
  }
  return activationOf(element).main;
}
`;
