import { vec } from "./measures.js";
import { createStudio } from "./studio.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

/** A volume that only `stepAsync` moves, and a studio that shows the square of 2 m round its centre. */
export async function createShownVolumeAsync(context, options, look) {
  const { center = vec(0, 0, 0) } = options;
  const studio = createStudio(createPlainScene(context), center, 2, look);
  const volume = await createVolumeAsync(studio.scene, { size: vec(2, 2, 2), ...options });
  volume.system.autoStep = false;
  volume.system.onWarningObservable.add(() => undefined);
  return {
    ...studio,
    volume,
    meshOf: (type) => studio.scene.getMeshByName(`fluid ${type}`),
    async addViewAsync(viewOptions) {
      const view = volume.addView(viewOptions);
      await view.whenReadyAsync();
      await studio.showAsync();
      return view;
    },
  };
}
