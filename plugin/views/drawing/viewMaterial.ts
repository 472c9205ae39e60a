import type { Effect } from "@babylonjs/core/Materials/effect.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { WgslModule } from "../../../src/gpu/module.js";
import type { ColorMap } from "../colorMaps.js";
import type { ViewSource } from "../viewSource.js";
import { drawBeforePeeling } from "./depthPeeling.js";
import { PortableMaterial } from "./portableMaterial.js";
import { fragmentMainWgsl, MOST_STOPS, vertexMainWgsl } from "./sceneWgsl.js";

/** Which lies in front, where views share a plane or a box: the polygon offset's factor and units. */
export const LAYERS = {
  water: [4, 32],
  slice: [3, 16],
  vortices: [1.5, 8],
  dye: [0.75, 4],
  lines: [0, 0],
  paint: [-1, -4],
} as const;

export interface ViewShaders {
  /** Defines `placeVertex()`, which sets the vertex's position by `project`. */
  readonly vertex: WgslModule;
  /** Defines `shade()`: an sRGB colour, and its opacity. */
  readonly fragment: WgslModule;
  /** Set if `shade` blends, even where `opacity` is 1. */
  readonly isTransparent?: boolean;
  /** Set if `shade` looks at the clip planes itself. */
  readonly clipsItself?: boolean;
  /** Set if `shade` adds the fog itself. */
  readonly fogsItself?: boolean;
  readonly layer?: readonly [number, number];
  /** These are read at each draw. */
  readonly colors?: () => ColorMap;
  readonly opacity?: () => number | undefined;
  /** Whether its colours are light, to be graded as the scene's is. Otherwise they are data, and reach the screen as they are. */
  readonly isLit?: () => boolean | undefined;
  readonly bind?: (effect: Effect) => void;
}

const packedMaps = new WeakMap<ColorMap, Float32Array>();

function packColors(colors: ColorMap): Float32Array {
  const count = Math.min(colors.length, MOST_STOPS);
  const packed = new Float32Array(4 * MOST_STOPS);
  for (let stop = 0; stop < count; stop++) {
    const at = (stop * (colors.length - 1)) / Math.max(1, count - 1);
    Color3.Lerp(colors[Math.floor(at)], colors[Math.ceil(at)], at % 1).toArray(packed, 4 * stop);
  }
  packedMaps.set(colors, packed);
  return packed;
}

const depthOfScene = new WeakMap<Scene, { renderId: number; isLogarithmic: boolean }>();

/** Depths can be compared only if all materials write them alike, so the views follow the scene's own. */
function hasLogarithmicDepth(scene: Scene): boolean {
  let known = depthOfScene.get(scene);
  if (known?.renderId !== scene.getRenderId()) {
    const isLogarithmic = scene.materials.some(
      (one) => one.useLogarithmicDepth && !(one instanceof PortableMaterial),
    );
    depthOfScene.set(scene, (known = { renderId: scene.getRenderId(), isLogarithmic }));
  }
  return known.isLogarithmic;
}

/** A view's material. It obeys the scene's fog, clip planes, logarithmic depth and image processing. */
export class ViewMaterial extends PortableMaterial {
  public constructor(
    source: ViewSource,
    mesh: AbstractMesh,
    private readonly shaders: ViewShaders,
  ) {
    super(source, mesh, vertexMainWgsl(shaders.vertex), fragmentMainWgsl(shaders.fragment, shaders));
    [this.zOffset, this.zOffsetUnits] = shaders.layer ?? LAYERS.lines;
    this.onBindObservable.add(() => this.bindOwn(this.getEffect()));
  }

  public override needAlphaBlending(): boolean {
    return this.shaders.isTransparent === true || (this.shaders.opacity?.() ?? 1) < 1;
  }

  public override needAlphaBlendingForMesh(): boolean {
    drawBeforePeeling(this.getScene());
    return this.needAlphaBlending();
  }

  public override isReady(mesh?: AbstractMesh, useInstances?: boolean, subMesh?: SubMesh): boolean {
    const isLogarithmic = hasLogarithmicDepth(this.getScene());
    if (this.useLogarithmicDepth !== isLogarithmic) {
      this.useLogarithmicDepth = isLogarithmic;
    }
    return super.isReady(mesh, useInstances, subMesh);
  }

  private bindOwn(effect: Effect): void {
    const { shaders } = this;
    const scene = this.getScene();
    const engine = scene.getEngine();
    const { applyByPostProcess, isEnabled, exposure, contrast, toneMappingEnabled, toneMappingType } =
      scene.imageProcessingConfiguration;
    const isUndone = applyByPostProcess && isEnabled && !shaders.isLit?.();
    effect.setFloat3(
      "grading",
      isUndone ? exposure : 0,
      contrast,
      toneMappingEnabled ? toneMappingType + 1 : 0,
    );
    effect.setFloat("isLinear", Number(applyByPostProcess));
    effect.setFloat("opacity", shaders.opacity?.() ?? 1);
    effect.setFloat2("depthOffset", this.zOffset, this.zOffsetUnits);
    const { width, height } = engine.currentViewport ?? { width: 1, height: 1 };
    effect.setFloat3(
      "screen",
      width * engine.getRenderWidth(),
      height * engine.getRenderHeight(),
      1 / engine.getHardwareScalingLevel(),
    );
    const colors = shaders.colors?.();
    if (colors) {
      effect.setFloatArray4("stops", packedMaps.get(colors) ?? packColors(colors));
      effect.setFloat("lastStop", Math.min(colors.length, MOST_STOPS) - 1);
    }
    shaders.bind?.(effect);
  }
}
