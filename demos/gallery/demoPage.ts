import type { FluidVolume } from "babylon-immersed-fluid";
import type { IFluidVideoOptions } from "babylon-immersed-fluid/video";
import { attempt, download } from "../shared/page.js";
import { find, launch } from "./launch.js";

/** In s. */
const CLIP_LENGTH = 5;

async function copyProgramAsync(): Promise<void> {
  const [program, report] = [find("#program", HTMLTextAreaElement), find("#copied", HTMLElement)];
  try {
    await navigator.clipboard.writeText(program.value);
    report.textContent = "Copied. Its first lines say how to run it in a new Vite project.";
  } catch {
    report.textContent = "The browser refused the clipboard. Copy the program from here.";
    program.hidden = false;
    program.select();
  }
}

function offerRecording(volume: FluidVolume): void {
  const button = find("#record", HTMLButtonElement);
  const recordAsync = async (options: IFluidVideoOptions): Promise<Blob> =>
    (await import("babylon-immersed-fluid/video")).RecordVideoAsync(volume, options);
  const onProgress = (share: number): void => void (button.textContent = `${Math.round(100 * share)}%`);
  button.hidden = false;
  button.onclick = () =>
    attempt("", async () => {
      const video = await recordAsync({ duration: CLIP_LENGTH, onProgress }).finally(
        () => (button.textContent = "Record"),
      );
      download(`${find("#player", HTMLElement).dataset.name ?? ""}.mp4`, video);
    });
  // For `npm run clips`.
  Object.assign(globalThis, { recordAsync });
}

find("#showSource", HTMLButtonElement).onclick = () => find("dialog", HTMLDialogElement).showModal();
find("#copy", HTMLButtonElement).onclick = () => void copyProgramAsync();
addEventListener("demo", (event) => offerRecording((event as CustomEvent<FluidVolume>).detail));
launch((name) => import(/* webpackInclude: /demos[\\/]\w+\.ts$/ */ `../${name}.ts`));
