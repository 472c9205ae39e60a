// The views that draw lines, and the legends of all views, on live volumes.
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { createBox, createSphere } from "../../support/scenes/bodies.js";
import { mean, peak, vec } from "../../support/scenes/measures.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { ribbonPointsAsync, streakHeadsAsync } from "../../support/scenes/studio.js";
import { stepAsync } from "../../support/scenes/world.js";

const isSeen = ({ opacity }) => opacity > 0;
const streamFunction = ({ x, y }) => Math.cos((Math.PI * x) / 2) * Math.cos((Math.PI * y) / 2);
/** One steady eddy that fills the box, with a peak speed of 1 m/s. */
const eddy = {
  dimensions: 2,
  resolution: 48,
  boundaries: "slip",
  fluid: { density: 800, kinematicViscosity: 1e-3 },
  initialVelocity: (at) => {
    const [x, y] = [at.x, at.y].map((length) => (Math.PI * length) / 2);
    return vec(-Math.cos(x) * Math.sin(y), Math.sin(x) * Math.cos(y), 0);
  },
};

async function streamlinesAsync(context) {
  const { volume, scene, meshOf, render, addViewAsync } = await createShownVolumeAsync(context, eddy);
  const rake = { from: vec(0.4, 0, 0), to: vec(0.6, 0, 0) };
  const view = await addViewAsync({ type: "streamlines", count: 1, rake });
  const lineAsync = async () => (render(), ribbonPointsAsync(meshOf("streamlines")));
  const strayFrom = (line, seed) => peak(line.map((point) => streamFunction(point) - streamFunction(seed)));
  const first = await lineAsync();
  view.rake.position.x = 0.75;
  const moved = await lineAsync();
  volume.center = vec(0.25, 0, 0);
  render();
  const rakeX = view.rake.position.x;
  view.dispose();
  return [
    {
      label: "change of the stream function along a line",
      measured: strayFrom(first, vec(0.5, 0, 0)),
      atMost: 0.003,
    },
    {
      label: "its reach on the far side",
      measured: Math.min(...first.map(({ x }) => x)),
      reference: -0.5,
      tolerance: 0.01,
    },
    {
      label: "the change once the rake has moved",
      measured: strayFrom(moved, vec(0.75, 0, 0)),
      atMost: 0.003,
    },
    { label: "the rake, when the box has moved", measured: rakeX, reference: 1, tolerance: 1e-6 },
    { label: "meshes left", measured: scene.meshes.length, equals: 0 },
  ];
}

async function legendsAsync(context) {
  const { volume, addViewAsync } = await createShownVolumeAsync(context, eddy);
  await stepAsync(volume, 2, 0.01);
  const rows = [];
  // The eddy's vorticity peaks at π, and its pressure is −ρ(cos πx + cos πy)/4. Ranges leave out the rarest values.
  for (const [options, unit, lowest, highest] of [
    [{ type: "slice" }, "m/s", 0, 1],
    [{ type: "slice", quantity: "velocityY" }, "m/s", -1, 1],
    [{ type: "slice", quantity: "vorticity" }, "1/s", -Math.PI, Math.PI],
    [{ type: "slice", quantity: "pressure" }, "Pa", -400, 400],
    [{ type: "tracers" }, "m/s", 0, 1],
    [{ type: "grid" }, "m", 2 / 48, 2 / 48],
  ]) {
    const view = await addViewAsync(options);
    const [scale] = await view.getLegendAsync();
    view.isVisible = false;
    rows.push(
      {
        label: `${scale.title}: unit, and scales while hidden`,
        measured: [scale.unit, await view.getLegendAsync()],
        equals: [unit, []],
      },
      {
        label: `${scale.title}: low`,
        measured: scale.low,
        atLeast: lowest - 0.1 * highest,
        atMost: lowest + 0.1 * highest,
      },
      { label: `${scale.title}: high`, measured: scale.high, reference: highest, tolerance: 0.1 },
    );
    view.dispose();
  }
  return rows;
}

async function roundBodyAsync(context) {
  const options = { resolution: 24, flow: vec(1, 0, 0), fluid: { density: 1, kinematicViscosity: 0.02 } };
  const { volume, scene, meshOf, render, addViewAsync } = await createShownVolumeAsync(context, options);
  const center = vec(0.1, 0, 0);
  const body = volume.addBody(createSphere(scene, 0.8, center));
  body.mesh.layerMask = 0;
  await stepAsync(volume, 3, 0.1);
  const views = {};
  for (const type of ["tracers", "streamlines", "forces", "markers"])
    views[type] = await addViewAsync({ type });
  await stepAsync(volume, 5, 0.1, render);
  const distancesAsync = async (type) =>
    (await ribbonPointsAsync(meshOf(type))).filter(isSeen).map((point) => Vector3.Distance(point, center));
  const [tracers, lines, pins] = await Promise.all(["tracers", "streamlines", "markers"].map(distancesAsync));
  const arrow = (await ribbonPointsAsync(meshOf("forces"))).filter(
    ({ level, opacity }) => level === 0 && opacity > 0,
  );
  const [force] = await views.forces.getLegendAsync();
  const load = body.force;
  const along = arrow.at(-1).subtract(arrow[0]);
  // The box is a cube of 2 m, whose longest arrow is 0.6 m.
  const drawnForce = (force.high * along.length()) / 0.6;

  views.tracers.dispose();
  await addViewAsync({ type: "tracers", emitter: { source: vec(-0.8, 0.7, 0.7), radius: 0.05 } });
  await stepAsync(volume, 3, 0.1, render);
  const plume = (await streakHeadsAsync(meshOf("tracers"))).filter(isSeen);
  return [
    {
      label: "nearest tracer to the centre, over the radius",
      measured: Math.min(...tracers) / 0.4,
      atLeast: 0.97,
      atMost: 1.15,
    },
    { label: "nearest streamline", measured: Math.min(...lines) / 0.4, atLeast: 0.97, atMost: 1.3 },
    { label: "the markers' pins", measured: mean(pins) / 0.4, reference: 1, tolerance: 0.05 },
    {
      label: "the arrow's foot from the centre, m",
      measured: Vector3.Distance(arrow[0], center),
      atMost: 0.005,
    },
    {
      label: "its cosine with the force",
      measured: along.normalizeToNew().dot(load.normalizeToNew()),
      atLeast: 0.9999,
    },
    {
      label: "its length by the legend, N",
      measured: drawnForce,
      reference: load.length(),
      tolerance: 0.001,
    },
    {
      label: "an emitter's tracers, from its line, m",
      measured: peak(plume.map(({ y, z }) => Math.hypot(y - 0.7, z - 0.7))),
      atMost: 0.12,
    },
    { label: "their mean x, m", measured: mean(plume.map(({ x }) => x)), atLeast: -0.2, atMost: 0.4 },
  ];
}

async function softSolidAsync(context) {
  const options = {
    dimensions: 2,
    resolution: 32,
    flow: vec(1, 0, 0),
    fluid: { density: 1, kinematicViscosity: 0.02 },
  };
  const { volume, scene, meshOf, render, addViewAsync } = await createShownVolumeAsync(context, options);
  const mesh = createBox(scene, vec(0.6, 0.6, 2));
  mesh.layerMask = 0;
  volume.addSoftSolid(mesh, { density: 2, youngModulus: 500, pinned: () => true });
  await addViewAsync({ type: "tracers", count: 4000 });
  await stepAsync(volume, 4, 0.05, render);
  const heads = (await streakHeadsAsync(meshOf("tracers"))).filter(isSeen);
  const nearest = Math.min(...heads.map(({ x, y }) => Math.max(Math.abs(x), Math.abs(y))));
  return [
    {
      label: "nearest tracer to the centre, over half the side",
      measured: nearest / 0.3,
      atLeast: 0.85,
      atMost: 1.15,
    },
  ];
}

async function planesAsync(context) {
  const refine = { center: vec(0, 0, 0), size: vec(0.6, 0.6, 0.6) };
  const { volume, meshOf, render, addViewAsync } = await createShownVolumeAsync(context, {
    cellSize: 0.1,
    refine,
  });
  const view = await addViewAsync({ type: "grid", axis: "z", position: 0.3 });
  const linesAsync = async () => (
    render(),
    (await ribbonPointsAsync(meshOf("grid"))).slice(
      2 * (volume.cells.x + 1),
      2 * (volume.cells.x + volume.cells.y + 2),
    )
  );
  const lines = await linesAsync();
  const widths = lines.slice(2).map(({ y }, index) => y - lines[index].y);
  const [scale] = await view.getLegendAsync();
  view.position = 7;
  const moved = await linesAsync();
  return [
    {
      label: "narrowest cell, m",
      measured: Math.min(...widths),
      reference: volume.cellSize.y,
      tolerance: 1e-3,
    },
    { label: "widest cell, m", measured: Math.max(...widths), reference: scale.high, tolerance: 1e-3 },
    { label: "the plane, m", measured: mean(lines.map(({ z }) => z)), reference: 0.3, tolerance: 1e-4 },
    {
      label: "sent beyond the box",
      measured: [view.position, Number(moved[0].z.toFixed(4))],
      equals: [1, 1],
    },
  ];
}

export default [
  {
    name: "viewStreamlines",
    title: "streamlines keep their stream function, and follow the rake",
    run: streamlinesAsync,
  },
  { name: "viewLegends", title: "legends give an eddy's ranges in SI units", run: legendsAsync },
  {
    name: "viewRoundBody",
    title: "lines stay out of a solid, and its arrow is its force",
    run: roundBodyAsync,
  },
  { name: "viewSoftSolid", title: "tracers stay out of a soft solid", run: softSolidAsync },
  { name: "viewGrid", title: "the grid view shows the true cells, on a plane that moves", run: planesAsync },
];
