import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { addFlatCamera } from "./shared/camera.js";
import { addChart } from "./shared/chart.js";
import { isSlowDevice } from "./shared/device.js";
import { addButton, addChoice, addReadout, showError } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { HEIGHTS, PUBLISHED, WIDTHS } from "./validation/ghia.js";

const size = Vector3.One();
const line = Array.from({ length: 101 }, (_, index) => index / 100);
const fluidAt = (reynolds: string) => ({ density: 1, kinematicViscosity: 1 / Number(reynolds) });

runDemo(
  "The lid slides right, and the flow settles on the points of Ghia, Ghia and Shin (1982). Try a higher Reynolds number, or a finer grid.",
  async (scene) => {
    const reynolds = addChoice("Reynolds number", Object.keys(PUBLISHED), restart);
    const grid = addChoice("Cells across", ["32", "64", "128", "256"], restart);
    grid.value = isSlowDevice() ? "32" : "128";
    addButton("Run again", restart);
    const showGap = addReadout("Largest gap, of the lid's speed");
    const plot = addChart(
      {
        x: { label: "Position along the centreline", range: [0, 1] },
        y: { label: "Velocity over the lid's", range: [-0.6, 1] },
      },
      [
        { label: "u along y", color: "#ffc857" },
        { label: "v along x", color: "#5cc8ff" },
        { label: "published u", color: "#ffc857", isMarks: true },
        { label: "published v", color: "#5cc8ff", isMarks: true },
      ],
    );

    addFlatCamera(scene, size.scale(1.1));
    const chosen = () => ({ fluid: fluidAt(reynolds.value), resolution: Number(grid.value) });
    const boundaries = { yMax: { type: "wall", velocity: Vector3.Right() } } as const;
    const cavity = await FluidVolume.CreateAsync(
      "cavity",
      { size, dimensions: 2, boundaries, ...chosen() },
      scene,
    );
    cavity.addView({ type: "slice", legend: true });
    cavity.addView({ type: "tracers", color: Color3.White() });
    cavity.system.timeScale = 3;
    function restart(): void {
      cavity.restartAsync(chosen()).catch(showError);
    }

    async function centrelineAsync(places: number[], along: "x" | "y"): Promise<number[]> {
      const points = places.map((place) => Object.assign(Vector3.Zero(), { [along]: place - 0.5 }));
      return (await cavity.sampleAsync(points)).map(({ velocity }) =>
        along === "y" ? velocity.x : velocity.y,
      );
    }
    async function compareAsync(): Promise<void> {
      const published = PUBLISHED[reynolds.value];
      const [u, v, ...atPoints] = await Promise.all([
        centrelineAsync(line, "y"),
        centrelineAsync(line, "x"),
        centrelineAsync(HEIGHTS, "y"),
        centrelineAsync(WIDTHS, "x"),
      ]);
      plot([
        [line, u],
        [line, v],
        [HEIGHTS, published.u],
        [WIDTHS, published.v],
      ]);
      const wanted = [...published.u, ...published.v];
      const gaps = atPoints.flat().map((value, index) => Math.abs(value - wanted[index]));
      showGap(`${(100 * Math.max(...gaps)).toFixed(1)}%`);
      setTimeout(compare, 200);
    }
    const compare = () => void compareAsync().catch(showError);
    compare();
    return cavity;
  },
);
