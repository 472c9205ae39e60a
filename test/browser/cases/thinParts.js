import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { createBox } from "../../support/scenes/bodies.js";
import { group } from "../../support/scenes/boxVariants.js";
import { vec } from "../../support/scenes/measures.js";
import { createSmallTunnelAsync, meanForceAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene, stepAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const SPAN = 1.25;
const CORE = 0.4;
const FIN = 0.02;
/**
 * A sheet's free edge acts up to half a cell beyond the mesh. A fin's acts less far: its rim is retracted, and its
 * doubled markers keep no forces. So its drag lies between the sheet's and that of one trimmed by half a cell.
 */
const TRIMMED_SPAN = SPAN - 1 / 8;

async function blowAsync(context, createMesh) {
  const scene = createPlainScene(context);
  const volume = await createSmallTunnelAsync(scene);
  const body = volume.addBody(createMesh(scene));
  await stepAsync(volume, 4, 0.25);
  const drag = (await meanForceAsync(volume, body, 2, 0.25)).x;
  const [through] = await velocitiesAtAsync(volume, [vec(0, 0.35, 0)]);
  return { drag, leak: Math.abs(through.x), displaced: body.displacedVolume };
}

const sheetAt = (angle, size) => (scene) => {
  const plane = CreatePlane("sheet", { size }, scene);
  plane.rotation.y = angle;
  return plane;
};

const finnedCube = (scene) => group(scene, [createBox(scene, CORE), createBox(scene, vec(FIN, SPAN, SPAN))]);

export default {
  title:
    "a sheet is wet on both sides, and a fin thinner than a cell stops the flow as a sheet does, to half a cell at its edge",
  async run(context) {
    const front = await blowAsync(context, sheetAt(Math.PI / 2, SPAN));
    const back = await blowAsync(context, sheetAt(-Math.PI / 2, SPAN));
    const trimmed = await blowAsync(context, sheetAt(Math.PI / 2, TRIMMED_SPAN));
    const finned = await blowAsync(context, finnedCube);
    const union = CORE ** 3 + FIN * (SPAN ** 2 - CORE ** 2);
    return [
      { label: "sheet: displaced volume, m³", measured: front.displaced, equals: 0 },
      { label: "sheet: drag coefficient", measured: (2 * front.drag) / SPAN ** 2, atLeast: 1.2 },
      { label: "sheet: drag from behind, N", measured: back.drag, reference: front.drag, tolerance: 0.03 },
      { label: "sheet: flow through it, m/s", measured: front.leak, atMost: 0.1 },
      { label: "finned cube: drag, N", measured: finned.drag, atLeast: trimmed.drag, atMost: front.drag },
      { label: "finned cube: flow through a fin, m/s", measured: finned.leak, atMost: 0.1 },
      {
        label: "finned cube: displaced volume, m³",
        measured: finned.displaced,
        reference: union,
        tolerance: 0.03,
      },
    ];
  },
};
