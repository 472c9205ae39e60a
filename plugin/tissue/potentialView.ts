import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { chosen, reads, uniform, writes } from "../../src/gpu/kernel.js";
import { wgsl } from "../../src/gpu/module.js";
import { Struct } from "../../src/gpu/struct.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { createAffine } from "../mesh/affine.js";
import { readWorldToRef } from "../mesh/bodyFrame.js";
import { BINDING_SLICE, MeshWork } from "../mesh/meshWork.js";
import { vertexStruct } from "../soft/drawing/kernels.js";
import { toSpaceOf } from "../soft/drawing/placement.js";
import type { BoundSoft, SoftPart } from "../soft/softPart.js";
import { colorMapWgsl, POTENTIAL_COLORS } from "../views/colorMaps.js";
import type { ViewPass } from "../views/view.js";
import {
  createDecalMesh,
  createViewMaterial,
  eyeWgsl,
  outputColorWgsl,
  setGpuGeometry,
} from "../views/viewMesh.js";
import type { ViewSource } from "../views/viewSource.js";
import type { TissuePlan } from "./planTissue.js";
import type { TissueActuator } from "./tissueActuator.js";

/** The map from the drawn mesh's space to the view's, and the amplitude of the potential in mV. */
const Paint = new Struct("Paint", {
  x: "vec3f",
  vertexCount: "u32",
  y: "vec3f",
  amplitude: "f32",
  z: "vec3f",
  origin: "vec3f",
});
const Interpolation = new Struct("Interpolation", { nodes: "vec4u", weights: "vec4f" });
const Painted = new Struct("Painted", { position: "vec3f", level: "f32", normal: "vec3f" });
const ATTRIBUTES = ["position", "level", "normal"] as const;

const paintWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index >= paint.vertexCount) {
    return;
  }
  let nodes = interpolations[index].nodes;
  let around = vec4f(potentials[nodes.x], potentials[nodes.y], potentials[nodes.z], potentials[nodes.w]);
  let cofactors = mat3x3f(cross(paint.y, paint.z), cross(paint.z, paint.x), cross(paint.x, paint.y));
  painted[index] = Painted(
    paint.origin + mat3x3f(paint.x, paint.y, paint.z) * drawn[index].position,
    dot(around, interpolations[index].weights) / paint.amplitude,
    cofactors * drawn[index].normal,
  );
}
`;

const vertexSource = wgsl({ imports: [eyeWgsl] })`
attribute position: vec3f;
attribute level: f32;
attribute normal: vec3f;
uniform worldViewProjection: mat4x4f;
varying look: vec2f;

// The paint lies this far in front of its mesh, in cells.
const LIFT = 0.05;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let toEye = toEyeFrom(vertexInputs.position);
  let size = length(vertexInputs.normal);
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexInputs.position + LIFT * toEye, 1.0);
  vertexOutputs.look = vec2f(vertexInputs.level, select(1.0, dot(toEye, vertexInputs.normal) / size, size > 0.0));
}
`;

/** It is lit from the eye. Where it is not opaque, it grows denser toward its outline, as a thin wall does. */
const fragmentSource = wgsl({ imports: [outputColorWgsl, colorMapWgsl(POTENTIAL_COLORS)] })`
varying look: vec2f;
uniform opacity: f32;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let facing = abs(fragmentInputs.look.y);
  let color = colorAt(fragmentInputs.look.x) * (0.6 + 0.4 * facing);
  let alpha = 1.0 - pow(max(1.0 - uniforms.opacity, 1e-6), 1.0 / max(facing, 0.15));
  fragmentOutputs.color = vec4f(outputColor(color), alpha);
}
`;

/**
 * An overlay on a tissue's drawn mesh. It has no geometry until the tissue is ready, and its vertices have been located
 * in it.
 */
export function drawPotential(
  source: ViewSource,
  gpu: GpuContext,
  part: SoftPart,
  actuator: TissueActuator,
  opacity: number,
): ViewPass {
  const { rest, amplitude } = actuator.settings.cell;
  const paint = gpu.buffer("potential paint", Paint.bytes);
  const interpolations = gpu.buffer("potential interpolations", Interpolation.bytes);
  const painted = gpu.buffer("potential vertices", Painted.bytes);
  const next = { drawn: interpolations, potentials: interpolations };
  const kernel = gpu.kernel({
    label: "paint potential",
    bindings: {
      paint: uniform(paint, Paint),
      interpolations: reads(interpolations, Interpolation),
      drawn: reads(
        chosen(() => next.drawn),
        vertexStruct,
      ),
      potentials: reads(
        chosen(() => next.potentials),
        "f32",
      ),
      painted: writes(painted, Painted),
    },
    code: paintWgsl,
  });
  const material = createViewMaterial(source, "potential", {
    vertexSource,
    fragmentSource,
    attributes: [...ATTRIBUTES],
    uniforms: ["eye", "sight", "opacity"],
    needAlphaBlending: opacity < 1,
  });
  material.setFloat("opacity", opacity);
  const mesh = createDecalMesh(source, material);

  function* locate({ fine }: TissuePlan, { drawing: { soup } }: BoundSoft): Sliced {
    const count = soup.positions.length / 3;
    const { nodes, weights } = yield* fine.locate(soup.positions);
    const records = Array.from({ length: count }, (_, vertex) => ({
      nodes: nodes.subarray(4 * vertex),
      weights: weights.subarray(4 * vertex),
    }));
    interpolations.upload(Interpolation, records);
    painted.reserve(count * Painted.bytes);
    const vertices = { vertices: painted, struct: Painted, attributes: ATTRIBUTES };
    setGpuGeometry(source, mesh, vertices, count, Uint32Array.from(soup.indices));
  }
  let locating: MeshWork | undefined;

  return {
    mesh,
    // The body may be hidden, and its tissue made, while the flow stands still.
    isStale: () => true,
    update() {
      const { bound } = part;
      const { live } = actuator;
      const drawn = bound?.drawing.currentVertices();
      locating ??= bound && live && new MeshWork(part.rest.mesh, locate(live.plan, bound));
      const isShown = bound && live && drawn && locating?.advance(BINDING_SLICE);
      mesh.visibility = isShown ? 1 : 0;
      if (isShown) {
        const { unit } = source.grid;
        const toWorld = Float64Array.of(unit, 0, 0, 0, unit, 0, 0, 0, unit, ...source.origin.asArray());
        const placement = toSpaceOf(toWorld, readWorldToRef(part.rest.mesh, undefined, createAffine()));
        const [x, y, z, origin] = [0, 3, 6, 9].map((start) => placement.subarray(start));
        const vertexCount = bound.drawing.soup.positions.length / 3;
        paint.upload(Paint, [{ x, y, z, origin, vertexCount, amplitude }]);
        Object.assign(next, { drawn, potentials: live.excitation.potentials });
        kernel.dispatch(vertexCount);
      }
    },
    readLegendAsync: () =>
      Promise.resolve([
        {
          title: "Membrane potential",
          unit: "V",
          low: rest / 1000,
          high: (rest + amplitude) / 1000,
          colors: POTENTIAL_COLORS,
        },
      ]),
  };
}
