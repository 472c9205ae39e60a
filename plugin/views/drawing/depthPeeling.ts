import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import { SmartArray } from "@babylonjs/core/Misc/smartArray.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { PortableMaterial } from "./portableMaterial.js";

const prepared = new WeakSet();

const isView = (part: SubMesh): boolean => part.getMaterial() instanceof PortableMaterial;
const isOverlay = (part: SubMesh): boolean => part.getMaterial()?.depthFunction === Constants.ALWAYS;
const layerOf = (part: SubMesh): number => part.getMaterial()?.zOffsetUnits ?? 0;

/**
 * Order-independent transparency peels too few layers for dye or a crowd of lines, and what it is told to leave out is
 * drawn afterwards with no depth buffer. That suits only the overlays. The other views are drawn just before it.
 */
export function drawBeforePeeling(scene: Scene): void {
  const peeling = (scene as Partial<Scene>).useOrderIndependentTransparency
    ? scene.depthPeelingRenderer
    : null;
  if (!peeling || prepared.has(peeling)) {
    return;
  }
  prepared.add(peeling);
  const peel = peeling.render.bind(peeling);
  const others = new SmartArray<SubMesh>(16);
  peeling.render = ({ data, length }) => {
    const all = data.slice(0, length);
    const views = all.filter(isView).sort((a, b) => layerOf(b) - layerOf(a));
    views.filter((part) => !isOverlay(part)).forEach((part) => part.render(true));
    scene.getEngine().setAlphaMode(Constants.ALPHA_DISABLE);
    others.reset();
    all.filter((part) => !isView(part)).forEach((part) => others.push(part));
    const leftOver = peel(others);
    views.filter(isOverlay).forEach((part) => leftOver.push(part));
    return leftOver;
  };
}
