import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, cross, dot, length, scale, type ReadonlyVector } from "../../math/vectors.js";
import type { Network } from "../network/network.js";
import { STRESS_MODELS } from "../records.js";
import { stabilityWgsl } from "../stability.js";
import { cellNodes, centreOf, fiberIn, measureCell, type Cell } from "./cells.js";
import type { Element } from "./element.js";
import { muscleWgsl } from "./muscle.js";
import { directionWgsl, tensorWgsl } from "./tensorWgsl.js";

/** Beyond this exponent, Fung's energy goes on as a linear one, which bounds its stiffness. */
const LARGEST_EXPONENT = 3;
/**
 * An element that is compressed below this share of its size meets a penalty against inversion, whatever its material.
 * Chosen by trial; `softCrumple` guards it.
 */
const CRUSHED = 0.5;

/** The fibres' direction at a point, or a zero vector. */
export type FiberField = (position: ReadonlyVector) => ReadonlyVector;

/**
 * The elements that stretch. A corner's data is the gradient of its node's shape function, in a frame whose first
 * axis is the fibre. The energy depends on the lengths of the edges alone, as in a network of coupled springs, and
 * is that of the continuum on any triangulation, which separate springs are not.
 *
 * A shell has one for each cell. Linear cells lock when a solid bends, so a solid has one for each edge, with the
 * mean strain of the cells round it: the edge-based smoothed finite element method (Liu, Nguyen-Thoi and Lam 2009).
 */
export function* createStrains(network: Network, thickness: number, fiberAt?: FiberField): Sliced<Element[]> {
  const perCell = network.dimensions + Number(network.isSolid);
  const nodeCount = network.positions.length / 3;
  const patches = new Map<number, Cell[]>();
  yield* forEachSliced(network.cells.length / perCell, MEDIUM_ITEMS, (index) => {
    const nodes = cellNodes(network, index);
    const cell = measureCell(network, nodes);
    const edges = nodes.flatMap((a) => nodes.filter((b) => a < b).map((b) => a * nodeCount + b));
    for (const key of network.isSolid ? edges : [index]) {
      patches.set(key, [...(patches.get(key) ?? []), cell]);
    }
  });
  const share = network.isSolid ? 2 / (perCell * (perCell - 1)) : thickness;
  const lists = [...patches.values()];
  const elements: Element[] = [];
  yield* forEachSliced(lists.length, MEDIUM_ITEMS, (index) => {
    elements.push(average(network, lists[index], share, fiberAt));
  });
  return elements;
}

function average(network: Network, cells: readonly Cell[], share: number, fiberAt?: FiberField): Element {
  const total = cells.reduce((sum, { size }) => sum + size, 0);
  const means = new Map<number, ReadonlyVector>();
  for (const { nodes, gradients, size } of cells) {
    nodes.forEach((node, corner) => {
      means.set(node, addScaled(means.get(node) ?? [0, 0, 0], gradients[corner], size / total));
    });
  }
  const fiber = fiberAt && fiberIn(cells[0], fiberAt(centreOf(network, [...means.keys()])));
  const axes = frameOf(cells[0], fiber ?? cells[0].gradients[0]);
  const corners = [...means].map(([node, gradient]) => ({
    node,
    data: [dot(gradient, axes[0]), dot(gradient, axes[1]), dot(gradient, axes[2])] as const,
  }));
  return { kind: "strain", size: share * total, hasFibers: Number(fiber !== undefined), corners };
}

/** Right-handed axes. The first lies along a direction in the cell, and the cell's normals come last. */
function frameOf({ normals }: Cell, along: ReadonlyVector): ReadonlyVector[] {
  const first = scale(along, 1 / length(along));
  const across = normals.at(-1) ?? cross(first, Math.abs(first[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]);
  const third = scale(across, 1 / length(across));
  return [first, cross(third, first), third];
}

export const strainWgsl = wgsl({
  imports: [directionWgsl, tensorWgsl, muscleWgsl, stabilityWgsl],
  needs: ["grid", "softBodies", "motions", "corners", "slots"],
})`
// Completes the deformation gradient with unit normals, which have no strain, so that one formula serves segments,
// triangles and tetrahedra.
fn completed(partial: mat3x3f, isSolid: bool) -> mat3x3f {
  var full = partial;
  if (!IS_3D) {
    full[2] = vec3f(Z);
    full[1] = select(direction(cross(full[2], full[0])), full[1], isSolid);
  } else if (!isSolid) {
    full[2] = direction(cross(full[0], full[1]));
  }
  return full;
}

fn hookeStress(strain: mat3x3f, body: SoftBody) -> mat3x3f {
  var stress = 2.0 * body.shear * strain + body.lame * contract(strain, IDENTITY) * IDENTITY;
  stress[0].x += body.fiberModulus * strain[0].x;
  return stress;
}

// The first and second derivative of the part of the energy that depends on an element's size alone.
fn sizeResponse(size: f32, body: SoftBody) -> vec2f {
  let crush = max(${float(CRUSHED)} - size, 0.0);
  var response = 4.0 * (2.0 * body.shear + body.lame) * crush * vec2f(-crush, 2.0);
  response += body.areaModulus * vec2f(size - 1.0, 1.0);
  if (body.model == ${STRESS_MODELS.neoHookean}u && body.isSolid == 1u) {
    response += (body.lame + body.shear) * vec2f(size - 1.0, 1.0) - vec2f(body.shear, 0.0);
  } else if (body.model == ${STRESS_MODELS.neoHookean}u) {
    // A rubber sheet thins as it spreads.
    let thinning = 1.0 / (size + crush);
    response += body.shear * thinning * thinning * thinning * vec2f(-1.0, 3.0 * thinning);
  }
  return response;
}

fn stretch(element: Element) {
  var body = softBodies[element.body];
  body.fiberModulus *= f32(element.hasFibers);
  let first = motions[corners[element.firstCorner].node];
  var toRest = IDENTITY;
  if (element.isActive == 1u) {
    toRest = unstrained(element);
    // Surface tension acts on the true area, whatever the area at rest.
    body.tension /= determinant(toRest);
  }
  var partial = mat3x3f();
  var rate = mat3x3f();
  var reach = length(toRest * corners[element.firstCorner].data);
  for (var index = element.firstCorner + 1u; index < element.endCorner; index++) {
    let gradient = toRest * corners[index].data;
    let motion = motions[corners[index].node];
    partial += outer(motion.position - first.position, gradient);
    rate += outer(motion.velocity - first.velocity, gradient);
    reach += length(gradient);
  }
  let deformation = completed(partial, body.isSolid == 1u);
  let strain = 0.5 * (transpose(deformation) * deformation - IDENTITY);
  let work = transpose(partial) * rate;
  var stress = hookeStress(0.5 * relaxation(body) * (work + transpose(work)), body);
  var tangent = 2.0 * body.shear + body.lame + body.fiberModulus;
  if (body.model == ${STRESS_MODELS.neoHookean}u) {
    stress += body.shear * IDENTITY;
    stress[0].x += body.fiberModulus * strain[0].x;
  } else {
    let linear = hookeStress(strain, body);
    let exponent = min(body.stiffening * contract(linear, strain), ${float(LARGEST_EXPONENT)});
    stress += exp(exponent) * linear;
    tangent *= exp(exponent) * (1.0 + 2.0 * exponent);
  }

  let cofactors = mat3x3f(
    cross(deformation[1], deformation[2]),
    cross(deformation[2], deformation[0]),
    cross(deformation[0], deformation[1]),
  );
  let size = dot(cofactors[0], deformation[0]);
  // In a solid, the active energy is that of the fibres' stretch at constant volume, so that it squeezes nothing out.
  let share = f32(body.isSolid) / f32(DIMENSIONS);
  let bounded = max(size, ${float(CRUSHED)});
  let pull = element.tension * pow(bounded, -2.0 * share);
  stress[0].x += pull;
  let easing = share * pull * dot(deformation[0], deformation[0]) / bounded;
  let response = body.stretchShare * (sizeResponse(size, body) + easing * vec2f(-1.0, 2.0 / bounded)) + vec2f(body.tension, 0.0);
  let piola = body.stretchShare * deformation * stress + response.x * cofactors;

  // Bounds on the square of the largest stretch, and on the second derivative of the energy.
  let square = 1.0 + 2.0 * sqrt(contract(strain, strain));
  let relative = stress * (1.0 / tangent);
  let elastic = body.stretchShare * tangent * (square + sqrt(contract(relative, relative)));
  let swelling = square * (response.y * square + abs(response.x) / max(abs(size), 0.1));
  let overlap = select(elastic + swelling, max(elastic, swelling), body.model == ${STRESS_MODELS.neoHookean}u);
  let stableMass = element.size * overlap * reach * stableMassPerStiffness(body);
  for (var index = element.firstCorner; index < element.endCorner; index++) {
    let gradient = toRest * corners[index].data;
    slots[corners[index].slot] = vec4f(-element.size * (piola * gradient), stableMass * length(gradient));
  }
}
`;
