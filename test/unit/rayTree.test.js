import { buildBoxTree } from "../../dist/src/immersed/shape/boxTree.js";
import { castRay } from "../../dist/src/immersed/shape/rays.js";
import { buildRayTree } from "../../dist/src/immersed/shape/rayTree.js";
import { finish } from "../../dist/src/immersed/shape/slices.js";
import { weldSoup } from "../../dist/src/immersed/shape/weld.js";

const SIDES = 1200;

/** A slanting tube, of triangles as long as itself. */
function createTube() {
  const [positions, indices] = [[], []];
  for (let side = 0; side < SIDES; side++) {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => 8 * wave((2 * Math.PI * side) / SIDES));
    positions.push(cos, sin, 0, cos + 12, sin + 12, 12);
    const [own, next] = [2 * side, 2 * ((side + 1) % SIDES)];
    indices.push(own, next, own + 1, next, next + 1, own + 1);
  }
  return finish(weldSoup({ positions: Float64Array.from(positions), indices: Uint32Array.from(indices) }, 3));
}

test("rays find the same crossings in short boxes, and look at far fewer triangles", () => {
  const facets = createTube();
  const whole = finish(
    buildBoxTree(Uint32Array.from(facets.triangles.keys()), facets.positions, facets.corners),
  );
  const cut = finish(buildRayTree(facets, whole));
  const [before, after] = [whole, cut].map((tree) => {
    let looks = 0;
    const items = new Proxy(tree.items, { get: (target, key) => (looks++, target[key]) });
    const crossings = Array.from({ length: 50 }, (_, ray) =>
      castRay(facets, { ...tree, items }, [-20, 1 + ray / 5, 0.3 + ray / 5], [1, 0, 0], 0, 100),
    );
    return { crossings, looks };
  });
  expect(before.crossings.flat()).toHaveLength(100);
  expect(after.crossings).toEqual(before.crossings);
  expect(after.looks).toBeLessThan(before.looks / 4);
});
