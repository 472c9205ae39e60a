// Every view on both engines, with each feature of a scene. They need a page.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { GlowLayer } from "@babylonjs/core/Layers/glowLayer.js";
import "@babylonjs/core/Layers/effectLayerSceneComponent.js";
import { ImageProcessingConfiguration } from "@babylonjs/core/Materials/imageProcessingConfiguration.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Plane } from "@babylonjs/core/Maths/math.plane.js";
import { Viewport } from "@babylonjs/core/Maths/math.viewport.js";
import { DefaultRenderingPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js";
import "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipelineManagerSceneComponent.js";
import "@babylonjs/core/Rendering/depthPeelingSceneComponent.js";
import "@babylonjs/core/Rendering/prePassRendererSceneComponent.js";
import "@babylonjs/core/Engines/AbstractEngine/abstractEngine.alpha.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.multiRender.js";
import "@babylonjs/core/Engines/Extensions/engine.multiRender.js";
import "@babylonjs/core/Shaders/oitBackBlend.fragment.js";
import "@babylonjs/core/Shaders/oitFinal.fragment.js";
import "@babylonjs/core/ShadersWGSL/oitBackBlend.fragment.js";
import "@babylonjs/core/ShadersWGSL/oitFinal.fragment.js";
import { Scene } from "@babylonjs/core/scene.js";
import { createBox } from "../../support/scenes/bodies.js";
import { createEveryViewAsync } from "../../support/scenes/everyView.js";
import { mean, vec } from "../../support/scenes/measures.js";
import { changesBetween, similarity } from "../../support/scenes/pictures.js";
import { onBothEnginesAsync, withWebGlAsync } from "../../support/scenes/webGl.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Each view's picture, and how much it changes each pixel of the picture with none. */
async function pictureAllAsync({ views, pictureAsync }) {
  const bare = await pictureAsync();
  const seen = [];
  for (const view of views) {
    const picture = await pictureAsync(view);
    seen.push({ type: view.type, picture, marks: changesBetween(bare, picture) });
  }
  return seen;
}

const sumOverHalf = ({ marks, picture: { width } }, isRight) =>
  sum(
    marks.filter(
      (_, pixel) => Math.abs((pixel % width) - width / 2) > 4 && pixel % width >= width / 2 === isRight,
    ),
  );
const gapOfMarks = (a, b) =>
  sum(a.marks.map((mark, pixel) => Math.abs(mark - b.marks[pixel]))) / sum(b.marks);
/** The share of what a view plainly marked that it marks still. */
const keptShare = (now, plain) =>
  mean(now.marks.filter((_, pixel) => plain.marks[pixel] > 0.15).map((mark) => Number(mark > 0.03)));

function addPipeline({ scene, camera }) {
  const pipeline = new DefaultRenderingPipeline("pipeline", true, scene, [camera]);
  return [
    pipeline,
    () => (pipeline.dispose(), (scene.imageProcessingConfiguration.applyByPostProcess = false)),
  ];
}

/** Each turns a feature on, and returns what turns it off and the rows for one view, given that view without it. */
const FEATURES = {
  "logarithmic depth"({ ball, scene }) {
    const use = (isUsed) =>
      [ball.material, scene.defaultMaterial].forEach((material) => (material.useLogarithmicDepth = isUsed));
    use(true);
    return [() => use(false), (now, plain) => ({ measured: gapOfMarks(now, plain), atMost: 0.06 })];
  },
  "fog that lets half through"({ scene }) {
    Object.assign(scene, {
      fogMode: Scene.FOGMODE_LINEAR,
      fogColor: Color3.Black(),
      fogStart: -97,
      fogEnd: 103,
    });
    return [
      () => (scene.fogMode = Scene.FOGMODE_NONE),
      (now, plain) => ({ measured: sum(now.marks) / sum(plain.marks), reference: 0.5, tolerance: 0.06 }),
    ];
  },
  "a clip plane"({ scene }) {
    scene.clipPlane2 = new Plane(1, 0, 0, -0.001);
    const rowsOf = (now, plain) => [
      // A label stands beside the point that it is clipped by.
      {
        part: "what is left beyond it",
        measured: sumOverHalf(now, true) / sum(plain.marks),
        atMost: now.type === "forces" ? 0.5 : 0.01,
      },
      {
        part: "what is left before it",
        measured: (1 + sumOverHalf(now, false)) / (1 + sumOverHalf(plain, false)),
        atLeast: now.type === "forces" ? 0 : 0.9,
      },
    ];
    return [() => (scene.clipPlane2 = null), rowsOf];
  },
  "two cameras"({ scene, camera }) {
    const other = new FreeCamera("other", vec(0, 0.9, 2.8), scene);
    other.setTarget(vec(0, 0, 0));
    [camera.viewport, other.viewport] = [0, 0.5].map((x) => new Viewport(x, 0.25, 0.5, 0.5));
    scene.activeCameras = [camera, other];
    const undo = () => {
      other.dispose();
      Object.assign(scene, { activeCameras: [], activeCamera: camera });
      camera.viewport = new Viewport(0, 0, 1, 1);
    };
    return [
      undo,
      (now, plain) =>
        [false, true].map((isRight) => ({
          part: isRight ? "right" : "left",
          measured: sumOverHalf(now, isRight) / sum(plain.marks),
          atLeast: 0.15,
          atMost: 1,
        })),
    ];
  },
  "a glow layer"({ scene }) {
    const glow = new GlowLayer("glow", scene, { mainTextureFixedSize: 32, blurKernelSize: 4 });
    return [() => glow.dispose(), (now, plain) => ({ measured: gapOfMarks(now, plain), atMost: 0.01 })];
  },
  "bloom and MSAA"(stage) {
    const [pipeline, undo] = addPipeline(stage);
    Object.assign(pipeline, { samples: 4, bloomEnabled: true, bloomKernel: 8 });
    return [undo, (now, plain) => ({ measured: keptShare(now, plain), atLeast: 0.9 })];
  },
  "ACES at exposure 0.5"(stage) {
    const [pipeline, undo] = addPipeline(stage);
    const grading = pipeline.imageProcessing;
    Object.assign(grading, {
      toneMappingEnabled: true,
      toneMappingType: ImageProcessingConfiguration.TONEMAPPING_ACES,
      exposure: 0.5,
    });
    const rowsOf = (now, plain) =>
      now.type === "slice"
        ? {
            part: "mean change of colour",
            measured: mean(
              changesBetween(now.picture, plain.picture).filter((_, pixel) => plain.marks[pixel] > 0.15),
            ),
            atMost: 0.03,
          }
        : { measured: keptShare(now, plain), atLeast: now.type === "dye" ? 0.5 : 0.85 };
    return [() => (Object.assign(grading, { toneMappingEnabled: false, exposure: 1 }), undo()), rowsOf];
  },
  "order-independent transparency"({ scene }) {
    const glass = createBox(scene, 0.1, vec(0.9, 1.1, 0));
    glass.material = Object.assign(new StandardMaterial("glass", scene), { alpha: 0.5 });
    scene.useOrderIndependentTransparency = true;
    scene.depthPeelingRenderer.passCount = 1;
    // The ball hides as much of each view as before.
    return [() => undefined, (now, plain) => ({ measured: gapOfMarks(now, plain), atMost: 0.1 })];
  },
};

async function featuresAsync(context) {
  const stage = await createEveryViewAsync(context);
  const plain = await pictureAllAsync(stage);
  const rows = plain.map(({ type, marks }) => ({
    label: `${type}: pixels marked`,
    measured: sum(marks),
    atLeast: 30,
  }));
  for (const [feature, turnOn] of Object.entries(FEATURES)) {
    const [turnOff, rowsOf] = turnOn(stage);
    (await pictureAllAsync(stage)).forEach((now, index) =>
      [rowsOf(now, plain[index])]
        .flat()
        .forEach(({ part, ...row }) =>
          rows.push({ label: [`${now.type} with ${feature}`, part ?? []].flat().join(": "), ...row }),
        ),
    );
    turnOff();
  }
  return { plain, rows };
}

async function bothEnginesAsync(context) {
  const [own, other] = await onBothEnginesAsync(context, featuresAsync);
  return [
    ...own.plain.map(({ type, picture }, index) => ({
      label: `${type}: similarity of the engines`,
      measured: similarity(picture, other.plain[index].picture),
      atLeast: 0.95,
    })),
    ...own.rows.map((row) => ({ ...row, label: `WebGPU, ${row.label}` })),
    ...other.rows.map((row) => ({ ...row, label: `WebGL, ${row.label}` })),
  ];
}

const LARGE_WORLD = { useLargeWorldRendering: true };

async function farAwayAsync(context) {
  const pictureAtAsync = async (host, center) => {
    const stage = await createEveryViewAsync(host, center);
    stage.scene.clipPlane = new Plane(0, 0, -1, center.z - 0.2);
    const seen = await pictureAllAsync(stage);
    stage.scene.dispose();
    return seen;
  };
  const far = vec(3e6, -1e6, 2e6);
  const near = await pictureAtAsync(context, vec(0, 0, 0));
  const seen = {
    WebGPU: await pictureAtAsync(context, far),
    WebGL: await withWebGlAsync(context, (host) => pictureAtAsync(host, far), LARGE_WORLD),
  };
  return Object.entries(seen).flatMap(([engine, all]) =>
    all.map(({ type, picture }, index) => ({
      label: `${engine}, ${type}: similarity to the picture at the origin`,
      measured: similarity(picture, near[index].picture),
      atLeast: 0.93,
    })),
  );
}

export default [
  {
    name: "sceneEachFeature",
    title: "every view looks alike on both engines, and obeys each feature of its scene",
    run: bothEnginesAsync,
  },
  {
    name: "sceneFarAway",
    title: "every view is the same 3,700 km from the origin, with a floating origin",
    // A page's first engine fixes the precision of Babylon's own matrices.
    ownPage: true,
    ownEngine: true,
    engineOptions: LARGE_WORLD,
    run: farAwayAsync,
  },
];
