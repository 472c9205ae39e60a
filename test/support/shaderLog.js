// Keeps each shader that the tests compile in Node, so that the Firefox tier can give them all to its own compiler.
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/project.js";

export const shaderFolder = path.join(root, ".cache", "shaders");

let isLogging = false;

export function logShaders() {
  if (isLogging || !process.env.TEST_TIER) return;
  isLogging = true;
  mkdirSync(shaderFolder, { recursive: true });
  const { createShaderModule } = GPUDevice.prototype;
  GPUDevice.prototype.createShaderModule = function (descriptor) {
    // Shaders that differ only in their numbers are one.
    const name = createHash("sha256")
      .update(descriptor.code.replace(/[-+]?\b\d[\w.+-]*/g, ""))
      .digest("hex");
    writeFileSync(path.join(shaderFolder, `${name.slice(0, 16)}.wgsl`), descriptor.code);
    return createShaderModule.call(this, descriptor);
  };
}
