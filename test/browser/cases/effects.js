// The velocity texture, and particles that the flow carries.
import { ShaderLanguage } from "@babylonjs/core/Materials/shaderLanguage.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { createBox } from "../../support/scenes/bodies.js";
import { errorOfAsync, mean, vec } from "../../support/scenes/measures.js";
import { createParticles } from "../../support/scenes/particles.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { PIXELS, pixelAt } from "../../support/scenes/studio.js";
import { stepAsync } from "../../support/scenes/world.js";

/** Shows half the velocity along x in red, and the fluid in blue. */
const shaders = {
  vertexSource: `
attribute position: vec3f;
uniform world: mat4x4f;
uniform viewProjection: mat4x4f;
uniform worldToTexture: mat4x4f;
varying place: vec3f;
@vertex fn main(input: VertexInputs) -> FragmentInputs {
  let position = uniforms.world * vec4f(vertexInputs.position, 1.0);
  vertexOutputs.position = uniforms.viewProjection * position;
  vertexOutputs.place = (uniforms.worldToTexture * position).xyz;
}`,
  fragmentSource: `
varying place: vec3f;
var flow: texture_3d<f32>;
var flowSampler: sampler;
@fragment fn main(input: FragmentInputs) -> FragmentOutputs {
  let value = textureSample(flow, flowSampler, fragmentInputs.place);
  fragmentOutputs.color = vec4f(0.5 * value.x, 0.0, value.a, 1.0);
}`,
};

async function textureAsync(context) {
  const center = vec(3, 1, -2);
  const { volume, scene, showAsync, pictureAsync } = await createShownVolumeAsync(context, {
    center,
    cellSize: 0.1,
    refine: { center, size: vec(1, 1, 1) },
    boundaries: {
      xMin: "periodic",
      xMax: "periodic",
      yMin: "slip",
      yMax: "slip",
      zMin: "slip",
      zMax: "slip",
    },
    initialVelocity: ({ y, z }) => vec(1 + (y - center.y) * (z - center.z), 0, 0),
  });
  const velocity = volume.createVelocityTexture({ resolution: 20 });
  const material = new ShaderMaterial("flow", scene, shaders, {
    attributes: ["position"],
    uniforms: ["world", "viewProjection", "worldToTexture"],
    samplers: ["flow"],
    shaderLanguage: ShaderLanguage.WGSL,
  });
  material.setTexture("flow", velocity.texture).setMatrix("worldToTexture", velocity.worldToTexture);
  Object.assign(CreatePlane("plane", { size: 2 }, scene), {
    material,
    position: center.add(vec(0, 0, 0.25)),
  });
  await velocity.whenReadyAsync();
  await showAsync();
  const sheared = await pictureAsync();
  volume.addBody(createBox(scene, 0.8, center)).mesh.layerMask = 0;
  await stepAsync(volume, 1);
  const blocked = await pictureAsync();
  const { width, height } = velocity.texture.getSize();
  volume.dispose();
  return [
    ...[-0.6, 0.6].map((y) => ({
      label: `speed at y = ${y}`,
      measured: 2 * pixelAt(sheared, 0, y / 2).r,
      reference: 1 + 0.25 * y,
      tolerance: 0.015,
    })),
    {
      label: "fluid in a solid, and beside it",
      measured: [0, 0.35].map((x) => pixelAt(blocked, x, 0).b),
      equals: [0, 1],
    },
    { label: "texels", measured: [width, height], equals: [20, 20] },
    { label: "freed with the volume", measured: scene.textures.includes(velocity.texture), equals: false },
  ];
}

async function particlesAsync(context) {
  const options = { dimensions: 2, resolution: 16, flow: vec(0.5, 0, 0) };
  const { volume, scene, pictureAsync } = await createShownVolumeAsync(context, options);
  scene.useConstantAnimationDeltaTime = true;
  const middleAsync = async () => {
    const lit = (await pictureAsync()).flatMap(({ r }, index) => (r > 0.5 ? [index % PIXELS] : []));
    return (2 * (mean(lit) + 0.5)) / PIXELS - 1;
  };
  const rows = [];
  for (const System of [ParticleSystem, GPUParticleSystem]) {
    const particles = createParticles(System, scene, vec(-0.6, 0, 0));
    const carrier = volume.carryParticles(particles);
    await carrier.whenReadyAsync();
    for (let frame = 0; frame < 300 && Number.isNaN(await middleAsync()); frame++)
      await new Promise((resolve) => setTimeout(resolve, 10));
    const places = await stepAsync(volume, 14, 0.1, middleAsync);
    let notices = 0;
    carrier.onDisposeObservable.add(() => notices++);
    particles.dispose();
    rows.push(
      {
        label: `${particles.getClassName()}: speed`,
        measured: places[13] - places[3],
        reference: 0.5,
        tolerance: 0.04,
      },
      { label: "disposed with its system", measured: notices, equals: 1 },
    );
  }
  const { code } = await errorOfAsync(() => volume.carryParticles(scene));
  return [...rows, { label: "something else", measured: code, equals: "INVALID_OPTION" }];
}

export default [
  { name: "effectTexture", title: "a shader reads the world's velocity from the texture", run: textureAsync },
  {
    name: "effectParticles",
    title: "particles on the CPU and on the GPU go with the stream",
    run: particlesAsync,
  },
];
