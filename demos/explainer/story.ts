/** Calls `onStep` with the `data-step` of the story's section that is being read. A page with no story in sight stays at `usual`. */
export function followStory(usual: string, onStep: (step: string) => void): void {
  const sections = Array.from(document.querySelectorAll<HTMLElement>("#story section"));
  let shown: string | undefined;
  function update(): void {
    const begun = sections.filter((section, index) => {
      const { top, height } = section.getBoundingClientRect();
      // On a narrow page the text comes up under the demo.
      return height > 0 && (index === 0 || top < (innerWidth < 900 ? 0.88 : 0.5) * innerHeight);
    });
    const step = begun.at(-1)?.dataset.step ?? usual;
    if (step !== shown) {
      onStep((shown = step));
    }
  }
  addEventListener("scroll", update, { passive: true });
  update();
}
