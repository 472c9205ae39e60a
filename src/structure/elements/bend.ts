import { wgsl } from "../../gpu/module.js";
import { triple } from "../../grid/grid.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import {
  addScaled,
  cross,
  dot,
  length,
  subtract,
  unit,
  vectorAt,
  type ReadonlyVector,
} from "../../math/vectors.js";
import type { Network } from "../network/network.js";
import { stabilityWgsl } from "../stability.js";
import { faceNodes, measureCell, Z_AXIS, type Cell } from "./cells.js";
import { NO_NODE, type Corner, type Element } from "./element.js";
import { muscleWgsl } from "./muscle.js";

/** What the bending elements need of the body that they are part of. */
export interface BendHost {
  readonly network: Network;
  /** Whether one clamp holds all of these nodes. */
  isClamped(nodes: readonly number[]): boolean;
  /** Adds a node that the clamp of `beside` holds, and returns it. */
  addGhost(position: ReadonlyVector, beside: number): number;
  addRotation(): number;
}

const ABSENT: Corner = { node: NO_NODE, data: [0, 0, 0] };

/** The cosine and sine of the angle by which the surface bends at an edge, between the points on either side. */
function restAngle(
  start: ReadonlyVector,
  edge: ReadonlyVector,
  near: ReadonlyVector,
  far: ReadonlyVector,
): ReadonlyVector {
  const own = unit(cross(edge, subtract(near, start)));
  const other = unit(cross(subtract(far, start), edge));
  return [dot(own, other), dot(cross(own, other), unit(edge)), 1];
}

/**
 * The elements that bend, about the angles that the network has at rest.
 * @param modulus - the plate's bending modulus
 */
export function createBends(host: BendHost, modulus: number, poissonRatio: number): Sliced<Element[]> {
  return host.network.dimensions === 2
    ? createJoints(host, modulus)
    : createPlates(host, modulus, poissonRatio);
}

/** A joint's corners are its node, with the stiffness; the near neighbour; and the far one, with the rest angle. */
function* createJoints(host: BendHost, modulus: number): Sliced<Element[]> {
  const { network } = host;
  const at = (node: number): ReadonlyVector => vectorAt(network.positions, node);
  const firstNeighbours = new Map<number, number>();
  const elements: Element[] = [];
  yield* forEachSliced(network.faces.length, MEDIUM_ITEMS, (end) => {
    const [node, near] = [network.faces[end], network.faces[end ^ 1]];
    const neighbour = firstNeighbours.get(node);
    firstNeighbours.set(node, neighbour ?? near);
    const isClamped = host.isClamped([node]);
    const mirror = addScaled(at(node), subtract(at(node), at(near)), 1);
    const far =
      isClamped && !host.isClamped([node, near])
        ? host.addGhost(mirror, node)
        : isClamped
          ? undefined
          : neighbour;
    if (far !== undefined) {
      const span =
        length(subtract(at(near), at(node))) + (isClamped ? 0 : length(subtract(at(far), at(node))));
      const corners: Corner[] = [
        { node, data: [(2 * modulus) / span, 0, 0] },
        { node: near, data: [0, 0, 0] },
        { node: far, data: restAngle(at(node), Z_AXIS, at(near), isClamped ? mirror : at(far)) },
      ];
      elements.push({ kind: "bend", corners, size: span / 2 });
    }
  });
  return elements;
}

/** The first triangle to meet an edge. The edge's rotation is measured from it. */
interface Edge {
  readonly start: number;
  readonly opposite: number;
  readonly rotation: number;
  readonly height: number;
}

/**
 * Morley's triangle, whose curvature comes from the angles between its plane and the normals at the middle of its
 * edges. Each of those normals has one freedom, its rotation about the edge. Hinge springs have none, and are tens of per cent too stiff
 * or too soft, depending on the pattern of the triangles.
 *
 * Its corners are its nodes, each with a row of the stiffness; the far nodes across its edges, each with the rest
 * angle; and the edges' rotations, each with its factor. An edge takes the number of the node that it faces.
 */
function* createPlates(host: BendHost, modulus: number, poissonRatio: number): Sliced<Element[]> {
  const { network } = host;
  const at = (node: number): ReadonlyVector => vectorAt(network.positions, node);
  const edges = new Map<number, Edge>();
  const elements: Element[] = [];

  const hingeOf = ({ nodes, gradients }: Cell, side: number): [Corner, Corner] => {
    const [near, start, end] = [0, 1, 2].map((turn) => nodes[(side + turn) % 3]);
    const angleTo = (far: ReadonlyVector): ReadonlyVector =>
      restAngle(at(start), subtract(at(end), at(start)), at(near), far);
    if (host.isClamped([start, end])) {
      const mirror = addScaled(at(start), subtract(at(end), at(near)), 1);
      return [{ node: host.addGhost(mirror, start), data: angleTo(mirror) }, ABSENT];
    }
    const key = Math.min(start, end) * network.positions.length + Math.max(start, end);
    const edge = edges.get(key);
    if (!edge) {
      const first = {
        start,
        opposite: near,
        rotation: host.addRotation(),
        height: 1 / length(gradients[side]),
      };
      edges.set(key, first);
      return [ABSENT, { node: first.rotation, data: [1 / first.height, 0, 0] }];
    }
    const factor = (edge.start === start ? 1 : -1) / edge.height;
    return [
      { node: edge.opposite, data: angleTo(at(edge.opposite)) },
      { node: edge.rotation, data: [factor, 0, 0] },
    ];
  };

  yield* forEachSliced(network.faces.length / 3, MEDIUM_ITEMS, (face) => {
    const cell = measureCell(network, faceNodes(network, face));
    if (host.isClamped(cell.nodes)) {
      return;
    }
    const { gradients, size } = cell;
    const own = cell.nodes.map((node, row) => ({
      node,
      data: triple((column) => {
        const lengths = length(gradients[row]) * length(gradients[column]);
        const cosine = dot(gradients[row], gradients[column]) / lengths;
        return 4 * modulus * size * lengths * ((1 - poissonRatio) * cosine ** 2 + poissonRatio);
      }),
    }));
    const hinges = [0, 1, 2].map((side) => hingeOf(cell, side));
    elements.push({
      kind: "bend",
      corners: [...own, ...hinges.map(([far]) => far), ...hinges.map(([, rotation]) => rotation)],
    });
  });
  return elements;
}

export const bendWgsl = wgsl({
  imports: [muscleWgsl, stabilityWgsl],
  needs: ["grid", "softBodies", "motions", "corners", "slots"],
})`
// An angle from its cosine and sine. WGSL's own is only good to three decimals.
fn angleOf(turn: vec2f) -> f32 {
  let half = vec2f(length(turn) + turn.x, turn.y);
  let quarter = vec2f(length(half) + half.x, half.y);
  let tangent = quarter.y / max(length(quarter) + quarter.x, 1e-20);
  let square = tangent * tangent;
  return 8.0 * tangent * (1.0 - square * (1.0 / 3.0 - square * (1.0 / 5.0 - square * (1.0 / 7.0 - square / 9.0))));
}

// How far an edge has bent from its rest angle, with what damping adds, and the gradient of that angle.
struct Hinge {
  angle: f32,
  start: vec3f,
  end: vec3f,
  near: vec3f,
  far: vec3f,
}

// rest.z is 0 for an edge with nothing beyond it.
fn hingeAt(start: Motion, end: Motion, near: Motion, far: Motion, rest: vec3f, relaxation: f32) -> Hinge {
  let edge = end.position - start.position;
  let side = max(length(edge), 1e-6);
  let own = cross(edge, near.position - start.position);
  let other = cross(far.position - start.position, edge);
  let turn = vec2f(dot(own, other), dot(cross(own, other), edge) / side);
  var hinge: Hinge;
  hinge.near = -rest.z * side / max(dot(own, own), 1e-12) * own;
  hinge.far = -rest.z * side / max(dot(other, other), 1e-12) * other;
  hinge.end = -(dot(near.position - start.position, edge) * hinge.near + dot(far.position - start.position, edge) * hinge.far) / (side * side);
  hinge.start = -hinge.near - hinge.far - hinge.end;
  var rate = dot(hinge.near, near.velocity - start.velocity) + dot(hinge.far, far.velocity - start.velocity);
  rate += dot(hinge.end, end.velocity - start.velocity);
  hinge.angle = angleOf(vec2f(dot(turn, rest.xy), turn.y * rest.x - turn.x * rest.y)) + relaxation * rate;
  return hinge;
}

fn bendJoint(element: Element) {
  let body = softBodies[element.body];
  let middle = corners[element.firstCorner];
  let near = corners[element.firstCorner + 1u];
  let far = corners[element.firstCorner + 2u];
  let start = motions[middle.node];
  let end = Motion(start.position + vec3f(Z), start.velocity);
  let hinge = hingeAt(start, end, motions[near.node], motions[far.node], far.data, relaxation(body));
  let stiffness = body.bendShare * middle.data.x;
  let moment = stiffness * (hinge.angle - curlOf(element).x);
  let reach = length(hinge.near) + length(hinge.far) + length(hinge.start);
  let stableMass = (stiffness + abs(moment)) * reach * stableMassPerStiffness(body);
  slots[middle.slot] = vec4f(-moment * hinge.start, stableMass * length(hinge.start));
  slots[near.slot] = vec4f(-moment * hinge.near, stableMass * length(hinge.near));
  slots[far.slot] = vec4f(-moment * hinge.far, stableMass * length(hinge.far));
}

fn plateHinge(side: u32, near: Motion, start: Motion, end: Motion, relaxation: f32) -> Hinge {
  let far = corners[side + 3u];
  let rotation = corners[side + 6u];
  var hinge = hingeAt(start, end, near, motions[far.node], far.data, relaxation);
  hinge.angle += rotation.data.x * (motions[rotation.node].position.x + relaxation * motions[rotation.node].velocity.x);
  return hinge;
}

// The force on a node, given its gradient of each angle, and its share of the bound on the stiffness.
fn plateLoad(gradients: mat3x3f, moments: vec3f, roots: vec3f) -> vec4f {
  return vec4f(-(gradients * moments), dot(roots, vec3f(length(gradients[0]), length(gradients[1]), length(gradients[2]))));
}

fn bendPlate(element: Element) {
  let body = softBodies[element.body];
  let first = element.firstCorner;
  let a = motions[corners[first].node];
  let b = motions[corners[first + 1u].node];
  let c = motions[corners[first + 2u].node];
  let bc = plateHinge(first, a, b, c, relaxation(body));
  let ca = plateHinge(first + 1u, b, c, a, relaxation(body));
  let ab = plateHinge(first + 2u, c, a, b, relaxation(body));
  let stiffness = body.bendShare * mat3x3f(corners[first].data, corners[first + 1u].data, corners[first + 2u].data);
  let moments = stiffness * (vec3f(bc.angle, ca.angle, ab.angle) - curlOf(element));
  let roots = sqrt(vec3f(stiffness[0].x, stiffness[1].y, stiffness[2].z) + abs(moments));

  let onA = plateLoad(mat3x3f(bc.near, ca.end, ab.start), moments, roots);
  let onB = plateLoad(mat3x3f(bc.start, ca.near, ab.end), moments, roots);
  let onC = plateLoad(mat3x3f(bc.end, ca.start, ab.near), moments, roots);
  let farRoots = roots * vec3f(length(bc.far), length(ca.far), length(ab.far));
  let factors = vec3f(corners[first + 6u].data.x, corners[first + 7u].data.x, corners[first + 8u].data.x);
  let rotationRoots = roots * abs(factors);
  let reach = onA.w + onB.w + onC.w + dot(farRoots + rotationRoots, vec3f(1.0));
  let scales = vec4f(1.0, 1.0, 1.0, reach * stableMassPerStiffness(body));
  slots[corners[first].slot] = scales * onA;
  slots[corners[first + 1u].slot] = scales * onB;
  slots[corners[first + 2u].slot] = scales * onC;
  slots[corners[first + 3u].slot] = scales * vec4f(-moments.x * bc.far, farRoots.x);
  slots[corners[first + 4u].slot] = scales * vec4f(-moments.y * ca.far, farRoots.y);
  slots[corners[first + 5u].slot] = scales * vec4f(-moments.z * ab.far, farRoots.z);
  slots[corners[first + 6u].slot] = scales * vec4f(-moments.x * factors.x, 0.0, 0.0, rotationRoots.x);
  slots[corners[first + 7u].slot] = scales * vec4f(-moments.y * factors.y, 0.0, 0.0, rotationRoots.y);
  slots[corners[first + 8u].slot] = scales * vec4f(-moments.z * factors.z, 0.0, 0.0, rotationRoots.z);
}

fn bend(element: Element) {
  if (IS_3D) {
    bendPlate(element);
  } else {
    bendJoint(element);
  }
}
`;
