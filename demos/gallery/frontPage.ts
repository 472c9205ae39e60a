import { prefersStillness } from "../shared/page.js";
import { launch } from "./launch.js";

/** A card plays its clip while it has the pointer or the focus. */
function addPreview(card: HTMLElement, clip: string): void {
  let video: HTMLVideoElement | undefined;
  card.onmouseenter = card.onfocus = () => {
    if (!video && !prefersStillness()) {
      const settings = { muted: true, loop: true, autoplay: true, playsInline: true, ariaHidden: "true" };
      card.append((video = Object.assign(document.createElement("video"), settings, { src: clip })));
    }
  };
  card.onmouseleave = card.onblur = () => {
    video?.remove();
    video = undefined;
  };
}

for (const card of Array.from(document.querySelectorAll<HTMLElement>("#demos a"))) {
  if (card.dataset.clip) {
    addPreview(card, card.dataset.clip);
  }
}
launch(() => import("../wake.js"));
