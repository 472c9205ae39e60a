import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { createAeroplane } from "./model/aeroplane.js";
import { LoadLog } from "./model/loadLog.js";
import { createModel, loadModelAsync } from "./model/model.js";
import { Turntable } from "./model/turntable.js";
import * as page from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio } from "./shared/studio.js";

const airs = {
  "Thick, Re 200": { density: Fluids.Air.density, kinematicViscosity: 0.01 },
  "Real, roughly": Fluids.Air,
};

runDemo(
  "Drop a glb, glTF, STL or OBJ file here. It is scaled to 1 m, in a wind of 2 m/s. Drag it to turn it.",
  async (scene, isSoftware) => {
    addStudio(scene, new Vector3(2.3, 1.15, 0.8), { turn: -0.45, tilt: 0.35 });
    const tunnel = await FluidVolume.CreateAsync(
      "tunnel",
      {
        size: new Vector3(3.2, 1.8, 1.8),
        center: new Vector3(0.5, 0, 0),
        resolution: isSoftware ? 44 : 144,
        flow: new Vector3(2, 0, 0),
        fluid: airs["Thick, Re 200"],
      },
      scene,
    );
    tunnel.addView({ type: "surface", legend: true });
    tunnel.addView({ type: "streamlines", count: 28 });

    const turntable = new Turntable();
    tunnel.system.onBeforeStepObservable.add(({ dt }) => turntable.advance(dt));
    const log = new LoadLog(tunnel.system, turntable.angles);

    /** A model that is refused leaves the last one in place. */
    function mount(mesh: Mesh): void {
      try {
        log.start(tunnel.addBody(mesh));
      } catch (error) {
        mesh.dispose(false, true);
        throw error;
      }
      turntable.mount(mesh);
      tunnel.bodies.slice(0, -1).forEach((body) => body.mesh.dispose(false, true));
    }
    mount(createModel("aeroplane", createAeroplane(), scene));

    const attempt = (work: Promise<unknown>) =>
      void work.then(
        () => page.setText("notice", ""),
        (error: unknown) => page.setText("notice", page.messageOf(error)),
      );
    page.addChoice("Air", Object.keys(airs), (name) =>
      attempt(tunnel.restartAsync({ fluid: airs[name as keyof typeof airs] })),
    );
    const [showDrag, showLift] = ["Drag", "Lift"].map(page.addReadout);
    scene.onAfterRenderObservable.add(() => {
      const [{ force, buoyancy }] = tunnel.bodies;
      showDrag(`${force.x.toFixed(3)} N`);
      showLift(`${(force.y - buoyancy.y).toFixed(3)} N`);
    });
    page.addFileButton("Open…", (files) => {
      page.setText("notice", "Reading…");
      attempt(
        loadModelAsync(files, scene)
          .then(mount)
          .then(() => tunnel.system.resetAsync()),
      );
    });
    page.addButton("Save CSV", () => page.download(`${tunnel.bodies[0].mesh.name}.csv`, log.toCsv()));
    return tunnel;
  },
  { headStart: 1.2 },
);
