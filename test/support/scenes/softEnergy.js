// The elastic energy of a soft body in f64 and SI units, from its options and its network alone. In 2D, per metre.
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { range, vec } from "./measures.js";

const Z = vec(0, 0, 1);
const AXES = [vec(1, 0, 0), vec(0, 1, 0), Z];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const chunks = (list, size) =>
  range(list.length / size).map((at) => [...list.slice(size * at, size * (at + 1))]);

/** A simplex's size, orthonormal axes that span it, and the function that gives a direction's image. */
function measureSimplex(nodes, rest) {
  const edges = nodes.slice(1).map((node) => rest[node].subtract(rest[nodes[0]]));
  const axes = [];
  for (const edge of edges) {
    axes.push(
      axes.reduce((left, axis) => left.subtract(axis.scale(axis.dot(left))), edge.clone()).normalize(),
    );
  }
  const size = edges.reduce((product, edge, at) => (product * edge.dot(axes[at])) / (at + 1), 1);
  function imageOf(direction, points) {
    const [left, image] = [direction.clone(), Vector3.Zero()];
    for (const at of range(edges.length).reverse()) {
      const share = left.dot(axes[at]) / edges[at].dot(axes[at]);
      left.subtractInPlace(edges[at].scale(share));
      image.addInPlace(points[nodes[at + 1]].subtract(points[nodes[0]]).scale(share));
    }
    return image;
  }
  return { nodes, size, axes, imageOf };
}

/** For each unit of volume, given the images of orthonormal axes and that of the fibre. */
function energyDensity(options, isSolid, images, fiber) {
  const { model, youngModulus, poissonRatio: nu, fungModulus, thickness = 1 } = options;
  const shear = youngModulus / (2 * (1 + nu));
  const lame = (youngModulus * nu) / (isSolid ? (1 + nu) * (1 - 2 * nu) : 1 - nu ** 2);
  const strain = images.map((a, i) => images.map((b, j) => (a.dot(b) - Number(i === j)) / 2));
  const trace = sum(strain.map((row, i) => row[i]));
  const [a, b, c = Z] = images;
  const size = isSolid ? a.cross(b).dot(c) : a.cross(b ?? Z).length();
  const crush = Math.max(0, 0.5 - size);
  const fibers = fiber ? (options.fibers.modulus / 8) * (fiber.lengthSquared() - 1) ** 2 : 0;
  const common =
    (4 / 3) * (2 * shear + lame) * crush ** 3 +
    (((options.areaModulus ?? 0) / 2) * (size - 1) ** 2 + (options.surfaceTension ?? 0) * size) / thickness;
  if (model === "neoHookean") {
    const ofSize = isSolid
      ? ((lame + shear) / 2) * (size - 1) ** 2 - shear * size
      : shear * (0.5 / (size + crush) ** 2 + 8 * crush);
    return common + fibers + shear * trace + ofSize;
  }
  const linear = shear * sum(strain.flat().map((part) => part ** 2)) + (lame / 2) * trace ** 2 + fibers;
  if (model !== "fung") return common + linear;
  const exponent = (2 * linear) / fungModulus;
  return common + (fungModulus / 2) * Math.exp(Math.min(3, exponent)) * (1 + Math.max(0, exponent - 3));
}

/** A shell has a term for each cell, and a solid one for the cells round each edge. */
function strainTerms({ cells, dimensions, isSolid }, rest, options) {
  const simplices = chunks(cells, dimensions + Number(isSolid)).map((nodes) => measureSimplex(nodes, rest));
  const edgesOf = ({ nodes }) => nodes.flatMap((a) => nodes.filter((b) => a < b).map((b) => `${a} ${b}`));
  const patches = isSolid
    ? [...new Set(simplices.flatMap(edgesOf))].map((edge) =>
        simplices.filter((one) => edgesOf(one).includes(edge)),
      )
    : simplices.map((one) => [one]);
  return patches.map((patch) => {
    const size = sum(patch.map((one) => one.size));
    const volume = isSolid ? size / edgesOf(patch[0]).length : size * options.thickness;
    const axes = isSolid ? AXES.slice(0, dimensions) : patch[0].axes;
    const given = options.fibers?.direction ?? Vector3.Zero();
    const along = axes.reduce((total, axis) => total.add(axis.scale(axis.dot(given))), Vector3.Zero());
    const fiber = along.length() > 1e-6 ? along.normalize() : undefined;
    const energy = (points) => {
      const imageOf = (axis) =>
        patch.reduce(
          (mean, one) => mean.add(one.imageOf(axis, points).scale(one.size / size)),
          Vector3.Zero(),
        );
      return volume * energyDensity(options, isSolid, axes.map(imageOf), fiber && imageOf(fiber));
    };
    return { nodes: patch.flatMap(({ nodes }) => nodes), energy };
  });
}

/** The change, from rest, of the angle about an axis from one node to another. */
function turning(rest, start, axisOf, from, to) {
  const angle = (points) => {
    const axis = axisOf(points).normalizeToNew();
    const [a, b] = [from, to].map((node) => axis.cross(points[node].subtract(points[start])));
    return Math.atan2(a.cross(b).dot(axis), a.dot(b));
  };
  return (points) => Math.atan(Math.tan((angle(points) - angle(rest)) / 2)) * 2;
}

/** Each segment at a node turns against the first, or against the clamp. */
function jointTerms({ faces }, rest, { bendingModulus }, { isClamped, ghostAt }) {
  const ends = [...faces].map((node, at) => [node, faces[at ^ 1]]);
  return ends.flatMap(([node, near]) => {
    const [, first] = ends.find(([other]) => other === node);
    if (isClamped(node) ? isClamped(near) : first === near) return [];
    const far = isClamped(node) ? ghostAt(rest[node].scale(2).subtract(rest[near])) : first;
    const span =
      sum((isClamped(node) ? [near] : [near, far]).map((end) => Vector3.Distance(rest[end], rest[node]))) / 2;
    const angle = turning(rest, node, () => Z, far, near);
    return {
      nodes: [node, near, far],
      energy: (points) => (bendingModulus * angle(points) ** 2) / (2 * span),
    };
  });
}

/** Morley's curvature is the sum over the edges of angle·length/area·n⊗n, where n is the edge's normal. */
function plateTerms({ faces }, rest, { bendingModulus, poissonRatio }, { isClamped, ghostAt, twists }) {
  const firsts = new Map();
  const free = chunks(faces, 3).filter((nodes) => !nodes.every(isClamped));
  return free.map((nodes) => {
    const { size } = measureSimplex(nodes, rest);
    const sides = range(3).map((side) => {
      const [near, start, end] = range(3).map((step) => nodes[(side + step) % 3]);
      const edge = rest[end].subtract(rest[start]);
      const axisOf = (points) => points[end].subtract(points[start]);
      const shape = { along: edge.normalizeToNew(), weight: edge.length() / size };
      if (isClamped(start) && isClamped(end)) {
        const ghost = ghostAt(rest[start].add(rest[end]).subtract(rest[near]));
        return { ...shape, others: [ghost], angle: turning(rest, start, axisOf, near, ghost) };
      }
      const key = [start, end].sort().join();
      if (!firsts.has(key))
        firsts.set(key, { start, near, twist: twists[firsts.size], height: 2 / shape.weight });
      const first = firsts.get(key);
      const fold = turning(rest, start, axisOf, near, first.near);
      const slope = (first.start === start ? 1 : -1) / first.height;
      return {
        ...shape,
        others: [first.near, first.twist],
        angle: (points) => fold(points) + slope * points[first.twist].x,
      };
    });
    const energy = (points) => {
      const bends = sides.map(({ angle, weight }) => angle(points) * weight);
      const square = sum(
        sides.flatMap((a, i) => sides.map((b, j) => bends[i] * bends[j] * a.along.dot(b.along) ** 2)),
      );
      return ((size * bendingModulus) / 2) * ((1 - poissonRatio) * square + poissonRatio * sum(bends) ** 2);
    };
    return { nodes: [...nodes, ...sides.flatMap(({ others }) => others)], energy };
  });
}

/** The terms of one body's energy, each with its nodes. `rest` holds every node of the model, in m. */
export function bodyTerms({ network, nodes, holds }, rest, options) {
  const ofKind = (wanted) => nodes.flatMap(({ kind }, node) => (kind === wanted ? [node] : []));
  const extras = {
    isClamped: (node) => holds.some(({ isClamp }, hold) => isClamp && (network.regions[node] >> hold) & 1),
    ghostAt: (place) => ofKind("ghost").find((node) => Vector3.Distance(rest[node], place) < 1e-9),
    twists: ofKind("rotation"),
  };
  const bendTerms = network.dimensions === 2 ? jointTerms : plateTerms;
  return [
    ...strainTerms(network, rest, options),
    ...(options.bendingModulus ? bendTerms(network, rest, options, extras) : []),
  ];
}

/** A spring that only pulls, from a node to a weighted mean of others. It is just taut at rest. */
export function linkTerm(node, ends, stiffness, rest) {
  const lengthAt = (points) =>
    ends.reduce((gap, end) => gap.subtract(points[end.node].scale(end.weight)), points[node]).length();
  return {
    nodes: [node, ...ends.map((end) => end.node)],
    energy: (points) => (stiffness / 2) * Math.max(0, lengthAt(points) - lengthAt(rest)) ** 2,
  };
}

/** Minus the gradient of the terms' sum, by central differences. */
export function forcesOf(terms, points, dimensions) {
  const STEP = 1e-6;
  return points.map((point, node) => {
    const own = terms.filter(({ nodes }) => nodes.includes(node));
    const energyAt = (move) => sum(own.map(({ energy }) => energy(points.with(node, point.add(move)))));
    return Vector3.FromArray(
      AXES.map((axis, at) =>
        at < dimensions ? (energyAt(axis.scale(-STEP)) - energyAt(axis.scale(STEP))) / (2 * STEP) : 0,
      ),
    );
  });
}
