import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { createBox } from "../../support/scenes/bodies.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createSheet } from "../../support/scenes/soft.js";
import { bodyTerms, forcesOf, linkTerm } from "../../support/scenes/softEnergy.js";
import { openForceKernelAsync } from "../../support/scenes/softKernel.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const COMMON = { density: 50, youngModulus: 300, poissonRatio: 0.3, damping: 0.01, elementSize: 0.34 };
const SHELL = { ...COMMON, thickness: 0.02, bendingModulus: 0 };
/** Bending outweighs stretching in it. */
const PLATE = { ...SHELL, thickness: 1e-4, bendingModulus: 0.05 };
const FIBERS = { direction: vec(2, 1, 0), modulus: 900 };
/** In m. */
const SHAKE = 0.025;
/** Rounding in f32, over the largest force. */
const ROUNDING = 1e-4;

const arch = (scene) =>
  createSheet(scene, 3, 3, (s, t) => vec(s, 0.3 * Math.sin(2 * s) * (1 + 0.3 * t), t - 0.45), "irregular");
const flat = (scene, y = 0) => createSheet(scene, 3, 3, (s, t) => vec(s, y, t - 0.45));
const tee = (scene) =>
  Mesh.MergeMeshes([flat(scene), createSheet(scene, 2, 3, (s, t) => vec(1 / 3, 0.6 * s, t - 0.45))]);
const block = (scene) => createBox(scene, 0.66, vec(0.5, 0, 0));
const shell = (options, create = arch) => [{ create, options: { ...SHELL, ...options } }];
const solid = (options) => [{ create: block, options: { ...COMMON, ...options }, isSolid: true }];
const RUBBER_SHEET = { model: "neoHookean", poissonRatio: 0.5 };
const FUNG = { model: "fung", fungModulus: 30, fibers: FIBERS };

/** A name, the bodies, and the factors by which they are stretched along x and across it. */
const SETUPS = [
  ["linear shell with fibres", shell({ fibers: FIBERS })],
  [
    "shell with fibres through its thickness",
    shell({ fibers: { ...FIBERS, direction: vec(0, 1, 0) } }, flat),
  ],
  ["neo-Hookean shell with fibres", shell({ ...RUBBER_SHEET, fibers: FIBERS }), 1.5, 1.2],
  ["Fung shell", shell(FUNG), 1.1],
  ["Fung shell past its largest exponent", shell(FUNG), 1.5],
  ["area modulus", shell({ areaModulus: 60 }), 1.3, 1.3],
  ["surface tension", shell({ surfaceTension: 60 })],
  ["crushed shell", shell({}), 0.35],
  ["crushed neo-Hookean shell", shell(RUBBER_SHEET), 0.4],
  ["curved plate", shell(PLATE)],
  ["T-junction", shell(PLATE, tee)],
  ["clamped plate", shell({ ...PLATE, clamped: ({ x }) => x < 1e-3 })],
  ["cords", shell({ attachments: [{ where: ({ x }) => x > 0.99, cordsFrom: vec(0.5, 1, 0) }] }), 1.2],
  [
    "seam",
    [
      ...shell({}, flat),
      ...shell({ attachments: [{ where: ({ x }) => x < 0.5 }] }, (scene) => flat(scene, 0.1)),
    ],
    1,
    1.5,
  ],
  ["linear solid with fibres", solid({ fibers: FIBERS })],
  [
    "neo-Hookean solid with fibres",
    solid({ model: "neoHookean", poissonRatio: 0.45, fibers: FIBERS }),
    1.5,
    0.9,
  ],
  ["Fung solid", solid(FUNG), 1.1],
  ["crushed solid", solid({}), 0.35],
  ["inverted neo-Hookean solid", solid({ model: "neoHookean" }), -0.3],
];

const total = (vectors) => vectors.reduce((sum, vector) => sum.add(vector), Vector3.Zero());
const largest = (vectors) => peak(vectors.map((vector) => vector.length()));
const less = (vectors, others) => vectors.map((vector, node) => vector.subtract(others[node]));
const inner = (vectors, others) => vectors.reduce((sum, vector, node) => sum + vector.dot(others[node]), 0);

/** Returns the function that gives each node a seeded random vector, within its freedoms. */
function createShaker({ nodes, dimensions }) {
  let seed = 1;
  const random = () => (seed = (48271 * seed) % 2147483647) / 2 ** 30 - 1;
  const freedoms = nodes.map(({ kind }) => (kind === "rotation" ? vec(1, 0, 0) : vec(1, 1, dimensions - 2)));
  return (size) => freedoms.map((free) => vec(random(), random(), random()).multiply(free).scale(size));
}

function termsOf({ rest, ranges, kilograms }, bodies) {
  return [...ranges].flatMap(([model, { firstNode, endNode }], body) => {
    const own = bodyTerms(model, rest.slice(firstNode, endNode), bodies[body].options).map(
      ({ nodes, energy }) => ({
        nodes: nodes.map((node) => firstNode + node),
        energy: (points) => energy(points.slice(firstNode)),
      }),
    );
    const hooks = model.elements
      .filter(({ kind }) => kind === "link")
      .map(({ corners: [near, far] }) =>
        linkTerm(
          firstNode + near.node,
          [{ node: firstNode + far.node, weight: 1 }],
          kilograms * model.linkStiffness,
          rest,
        ),
      );
    const seams = model.seams.map(({ node, other, corners }) => {
      const ends = corners.map((end) => ({
        node: ranges.get(other).firstNode + end.node,
        weight: end.data[0],
      }));
      return linkTerm(
        firstNode + node,
        ends,
        kilograms * Math.min(model.linkStiffness, other.linkStiffness),
        rest,
      );
    });
    return [...own, ...hooks, ...seams];
  });
}

/** The larger of the net force and the net torque about a metre's arm, over the largest force. */
function imbalanceOf({ nodes }, points, forces) {
  const acting = forces.map((force, node) => force.scale(Number(nodes[node].kind !== "rotation")));
  const torque = total(acting.map((force, node) => points[node].subtract(points[0]).cross(force)));
  return largest([total(acting), torque]) / largest(forces);
}

/**
 * The share of a velocity that reverses at each substep which reaches the forces. The material's damping sees it
 * smoothed over a third of its own time, and the tenth of a substep that the solver adds sees all of it.
 */
function passedShare(substep) {
  const { damping } = COMMON;
  return (damping / (1 + (2 * damping) / (3 * substep)) + substep / 10) / (damping + substep / 10);
}

/** Symplectic Euler is stable while no eigenvalue of stiffness·dt²/4 + damping·dt/2, over the mass, exceeds 1. */
async function usedShareAsync(kernel, points, shake, substep) {
  const reported = (await kernel.loadsAsync(points, undefined, substep)).needs;
  // An anchor moves its hooks, so they take no part.
  const needs = reported.map((need, node) => (kernel.nodes[node].kind === "support" ? 0 : need));
  const weigh = (vectors, power) =>
    vectors.map((vector, node) => vector.scale(needs[node] && needs[node] ** power));
  let [mode, share] = [weigh(shake(1), 0), 0];
  for (let iteration = 0; iteration < 12; iteration++) {
    const move = mode.map((vector) => vector.scale(1e-3 / largest(mode)));
    const [ahead, behind] = await Promise.all(
      [1, -1].map((sign) =>
        kernel.loadsAsync(
          points.map((point, node) => point.add(move[node].scale(sign))),
          move.map((vector) => vector.scale((2 * sign * passedShare(substep)) / substep)),
          substep,
        ),
      ),
    );
    const response = less(behind.forces, ahead.forces).map((force) => force.scale(substep ** 2 / 8));
    share = inner(response, move) / inner(weigh(move, 1), move);
    mode = weigh(response, -1);
  }
  return share;
}

async function examineAsync(kernel, bodies, along = 1, across = 1) {
  const { nodes, rest, dimensions, loadsAsync } = kernel;
  const shake = createShaker(kernel);
  const turn = Quaternion.RotationAxis(dimensions === 3 ? vec(1, 2, 3) : vec(0, 0, 1), 2);
  const unlessTwist = (vectors, map) =>
    vectors.map((vector, node) => (nodes[node].kind === "rotation" ? vector : map(vector, node)));
  // A held node stays on its hook.
  const twins = rest.map((point, node) =>
    nodes[node].kind === "support" ? rest.findIndex((other) => other.equals(point)) : node,
  );
  const moves = shake(SHAKE);
  const points = unlessTwist(moves, (_, node) =>
    rest[node]
      .subtract(rest[0])
      .add(moves[twins[node]])
      .multiply(vec(along, across, across))
      .applyRotationQuaternion(turn),
  );
  const { forces } = await loadsAsync(points);
  const wanted = forcesOf(termsOf(kernel, bodies), points, dimensions);

  const dampingAsync = async (velocities) => less((await loadsAsync(points, velocities)).forces, forces);
  const velocities = shake(3);
  const damping = await dampingAsync(velocities);
  const spin = vec(dimensions - 2, 2 * (dimensions - 2), 3);
  const rigid = unlessTwist(shake(0), (_, node) => vec(1, 2, 0).add(spin.cross(points[node])));
  const shares = [
    await usedShareAsync(kernel, points, shake, 1),
    await usedShareAsync(kernel, points, shake, 1e-4),
  ];
  return {
    "error of the forces": largest(less(forces, wanted)) / largest(wanted),
    "net force or torque": imbalanceOf(kernel, points, forces),
    "net force or torque of damping": imbalanceOf(kernel, points, damping),
    "damping of a rigid motion": largest(await dampingAsync(rigid)) / largest(damping),
    "cosine between damping and the reverse of the motion":
      -inner(damping, velocities) / Math.sqrt(inner(damping, damping) * inner(velocities, velocities)),
    "share of the needed mass that is used": Math.max(...shares),
  };
}

const LIMITS = {
  "cosine between damping and the reverse of the motion": { atLeast: 0.01 },
  "net force or torque": { atMost: 5e-6 },
  "damping of a rigid motion": { atMost: 1e-5 },
  "share of the needed mass that is used": { atLeast: 0.02, atMost: 1 },
};

/** The set-ups that come nearest to each limit of a finding. One that is NaN counts as the worst. */
function extremesOf(found, label) {
  return Object.entries(LIMITS[label] ?? { atMost: ROUNDING }).map(([limit, value]) => {
    const badness = ({ findings }) =>
      Number.isNaN(findings[label]) ? Infinity : (limit === "atMost" ? 1 : -1) * findings[label];
    const worst = found.reduce((a, b) => (badness(b) > badness(a) ? b : a));
    return {
      label: `${label}, at the worst (${worst.name})`,
      measured: worst.findings[label],
      [limit]: value,
    };
  });
}

async function run(context, dimensions) {
  const scene = createPlainScene(context);
  const fluid = { density: 2, kinematicViscosity: 1e-3 };
  const volume = await createVolumeAsync(scene, {
    center: vec(0.5, 0, 0),
    size: vec(2, 2, 2),
    cellSize: 0.25,
    dimensions,
    fluid,
  });
  const found = [];
  for (const [name, bodies, ...stretches] of SETUPS) {
    const added = [];
    for (const { create, options, isSolid } of bodies) {
      const mesh = create(scene);
      const attachments = options.attachments?.map((one) => ({ ...one, to: added[0] ?? mesh }));
      added.push(volume[isSolid ? "addSoftSolid" : "addSoftBody"](mesh, { ...options, attachments }));
    }
    await volume.system.stepAsync(1e-6);
    const findings = await examineAsync(await openForceKernelAsync(volume), bodies, ...stretches);
    found.push({ name, findings });
    added.forEach(({ mesh }) => mesh.dispose());
  }
  return Object.keys(found[0].findings).flatMap((label) => extremesOf(found, label));
}

export default range(2).map((index) => ({
  name: ["softForcesFlat", "softForces"][index],
  title: `in ${2 + index}D each force of a soft body is minus the gradient of its energy, and its stiffness stays within its bound`,
  kind: "exact",
  source: "Central differences of the energy, in double precision",
  quick: true,
  run: (context) => run(context, 2 + index),
}));
