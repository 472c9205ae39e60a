import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import HavokPhysics from "@babylonjs/havok";
import { tabulate, toMarkdown } from "./benchmark/figures.js";
import { ENGINE_OPTIONS, measureAsync, type Measurement } from "./benchmark/measure.js";
import { SUBJECTS } from "./benchmark/scenes.js";
import { addButton, addChoice, setCover, setText, showTable, showError } from "./shared/page.js";
import { runPage } from "./shared/runDemo.js";

const ALL = "all scenes";

runPage(
  "A copy is the time that this device takes to copy one float. Close other busy tabs, and keep this one in front.",
  async (canvas, { info, features }) => {
    const engine = new WebGPUEngine(canvas, { ...ENGINE_OPTIONS, powerPreference: "high-performance" });
    await engine.initAsync();
    const havok = await HavokPhysics();
    const device = [info.vendor, info.architecture, info.description].filter(Boolean).join(" ");
    const clock = features.has("timestamp-query") ? "timestamp queries" : "waiting for each in turn";
    const method = `Device: ${device}. Kernels are timed by ${clock}.`;
    const results = new Map<string, Measurement>();

    async function runAsync(): Promise<void> {
      run.disabled = true;
      const subjects = SUBJECTS.filter(({ name }) => [ALL, name].includes(choice.value));
      for (const [index, subject] of subjects.entries()) {
        setCover(`Measuring: ${subject.name}…`, (index + 0.5) / subjects.length);
        results.set(subject.name, await measureAsync({ engine, havok }, subject));
        showTable(tabulate([...results.values()]));
        setCover("");
        copy.disabled = false;
      }
      setText("status", method);
      run.disabled = false;
    }

    async function copyAsync(): Promise<void> {
      const table = toMarkdown(tabulate([...results.values()]));
      await navigator.clipboard.writeText(`${method}\nBrowser: ${navigator.userAgent}\n\n${table}\n`);
    }

    const choice = addChoice("Measure", [ALL, ...SUBJECTS.map(({ name }) => name)]);
    const run = addButton("Run", () => void runAsync().catch(showError));
    const copy = addButton("Copy the result", () => {
      copyAsync().then(
        () => setText("status", "Copied, as Markdown."),
        () => setText("status", "The browser refused the clipboard. Select the table, and copy it."),
      );
    });
    copy.disabled = true;
    setText("status", method);
    setCover("Press Run to measure the fluid on this device.\nWithout a GPU, all scenes take minutes.");
  },
);
