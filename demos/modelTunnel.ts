import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { createAirframe } from "./aircraft/airframe.js";
import { formatForce, studyTunnelAsync } from "./model/gridStudy.js";
import { LoadLog } from "./model/loadLog.js";
import { holdModel, loadModelAsync } from "./model/model.js";
import { Similarity } from "./model/similarity.js";
import { Turntable } from "./model/turntable.js";
import { byDevice } from "./shared/device.js";
import { addGround } from "./shared/ground.js";
import * as page from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio } from "./shared/studio.js";

runDemo(
  "Drop a glb, glTF, STL, OBJ or aerofoil .dat file here, and give its real length and speed. Drag it to turn it.",
  async (scene) => {
    const sun = addStudio(scene, new Vector3(1.5, 0.95, 0.6), { turn: -0.6, tilt: 0.4 });
    sun.direction.set(0.2, -0.9, 0.35);
    const shadows = addGround(sun, { diameter: 2.4, y: -0.55, color: "#22344f" }, []);
    const [real, resolution] = [new Similarity(), byDevice(44, 144)];
    const tunnel = await FluidVolume.CreateAsync(
      "tunnel",
      {
        size: new Vector3(2.8, 1.8, 1.8),
        center: new Vector3(0.4, 0, 0),
        resolution,
        flow: real.flow,
        fluid: real.fluid,
      },
      scene,
    );
    tunnel.system.timeScale = real.timeScale;
    const pressure = tunnel.addView({ type: "surface", legend: true });
    const rake = { from: new Vector3(-0.8, -0.06, -0.62), to: new Vector3(-0.8, -0.06, 0.62) };
    tunnel.addView({ type: "streamlines", rake, count: 28 });

    const turntable = new Turntable();
    tunnel.system.onBeforeStepObservable.add(({ dt }) => turntable.advance(dt / real.timeScale));
    const log = new LoadLog(tunnel.system, turntable.angles, real);

    /** A model that is refused leaves the last one in place. */
    function mount(mesh: Mesh): void {
      try {
        log.start(tunnel.addBody(mesh));
      } catch (error) {
        mesh.dispose(false, true);
        throw error;
      }
      turntable.mount(mesh);
      shadows.addShadowCaster(mesh);
      tunnel.bodies.slice(0, -1).forEach((body) => body.mesh.dispose(false, true));
    }
    mount(holdModel("aircraft", createAirframe(scene)));

    const restart = () => page.attempt("", () => real.restartAsync(tunnel));
    page.addNumber("Length", { min: 0.01, max: 100, value: real.length, unit: "m" }, (value) => {
      real.length = value;
      restart();
    });
    page.addNumber("Wind", { min: 0.1, max: 100, value: real.speed, unit: "m/s" }, (value) => {
      real.speed = value;
      restart();
    });
    pressure.isVisible = false;
    page.addChoice("Paint", ["Its own", "Pressure"], (name) => (pressure.isVisible = name === "Pressure"));
    const [showDrag, showLift] = ["Drag", "Lift"].map(page.addReadout);
    scene.onAfterRenderObservable.add(() => {
      const { x, y } = real.loadOf(tunnel.bodies[0]);
      showDrag(formatForce(x));
      showLift(formatForce(y));
    });
    page.addFileButton("Open…", (files) =>
      page.attempt("Reading…", async () => {
        mount(await loadModelAsync(files, scene));
        await tunnel.system.resetAsync();
      }),
    );
    page.addButton("Grid study", () =>
      page.attempt("", async () =>
        page.showTable(await studyTunnelAsync(tunnel, resolution, real), "Back to the flow"),
      ),
    );
    page.addButton("Save CSV", () => page.download(`${tunnel.bodies[0].mesh.name}.csv`, log.toCsv()));
    return tunnel;
  },
  { headStart: 0.15 },
);
