import { prefersStillness, requestAdapterAsync, setText, showError } from "../shared/page.js";

export function find<Found extends HTMLElement>(selector: string, kind: new () => Found): Found {
  const found = document.querySelector(selector);
  if (!(found instanceof kind)) {
    throw new Error(`The page has no ${selector}.`);
  }
  return found;
}

/** Fetches and runs the page's demo where the browser has WebGPU, and otherwise plays its clip. */
export function launch(importAsync: (name: string) => Promise<unknown>): void {
  const holder = find("#player", HTMLElement);
  const { name = "", caption = "", picture = "", clip } = holder.dataset;
  async function launchAsync(): Promise<void> {
    if (await requestAdapterAsync()) {
      await importAsync(name);
    } else {
      const video = find("#recording video", HTMLVideoElement);
      Object.assign(video, { poster: picture, controls: Boolean(clip) });
      Object.assign(video, clip && { autoplay: !prefersStillness(), src: clip });
      find("#recording", HTMLElement).hidden = false;
    }
  }
  setText("caption", caption);
  if (clip) {
    holder.style.setProperty("--picture", `url("${new URL(picture, location.href).href}")`);
  }
  launchAsync().catch(showError);
}
