/** As much of a canvas as Babylon's `WebGPUEngine` needs: its context hands out an off-screen texture. */
export function createStubCanvas(width: number, height: number): HTMLCanvasElement {
  let configuration: GPUCanvasConfiguration;
  let texture: GPUTexture | undefined;
  const context = {
    configure(given: GPUCanvasConfiguration): void {
      [configuration, texture] = [given, undefined];
    },
    unconfigure: () => (texture = undefined),
    getCurrentTexture(): GPUTexture {
      if (texture?.width !== canvas.width || texture.height !== canvas.height) {
        const { device, format, usage = 0 } = configuration;
        texture = device.createTexture({
          label: "canvas",
          size: [canvas.width, canvas.height],
          format,
          usage,
        });
      }
      return texture;
    },
  };
  const canvas = Object.assign(new EventTarget(), {
    width,
    height,
    clientWidth: width,
    clientHeight: height,
    style: {},
    getContext: () => context,
    getBoundingClientRect: () => ({
      x: 0,
      y: 0,
      left: 0,
      top: 0,
      right: width,
      bottom: height,
      width,
      height,
    }),
    setAttribute: () => undefined,
  });
  return canvas as unknown as HTMLCanvasElement;
}
