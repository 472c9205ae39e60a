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
import { colorsOf, POTENTIAL_COLORS } from "../views/colorMaps.js";
import type { MappingContext } from "../views/colorScale.js";
import { setGpuGeometry } from "../views/drawing/geometry.js";
import { colorMapWgsl, eyeWgsl } from "../views/drawing/sceneWgsl.js";
import { LAYERS, ViewMaterial } from "../views/drawing/viewMaterial.js";
import type { ViewPass } from "../views/view.js";
import type { TissuePlan } from "./planTissue.js";
import type { TissueActuator } from "./tissueActuator.js";

/** The map from the drawn mesh's space to the view's, and the potentials at the ends of the colour map, in mV above rest. */
const Paint = new Struct("Paint", {
  x: "vec3f",
  vertexCount: "u32",
  y: "vec3f",
  low: "f32",
  z: "vec3f",
  high: "f32",
  origin: "vec3f",
});
const Interpolation = new Struct("Interpolation", { nodes: "vec4u", weights: "vec4f" });
const Painted = new Struct("Painted", { position: "vec3f", level: "f32", normal: "vec3f" });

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
    (dot(around, interpolations[index].weights) - paint.low) / (paint.high - paint.low),
    cofactors * drawn[index].normal,
  );
}
`;

const vertex = wgsl({ imports: [eyeWgsl] })`
attribute position: vec3f;
attribute level: f32;
attribute normal: vec3f;
varying look: vec2f;

// The paint lies this far in front of its mesh, in cells.
const LIFT: f32 = 0.05;

fn placeVertex() {
  let toEye: vec3f = toEyeFrom(vertexInputs.position);
  let size: f32 = length(vertexInputs.normal);
  vertexOutputs.position = project(vertexInputs.position + LIFT * toEye);
  vertexOutputs.look = vec2f(vertexInputs.level, select(1.0, dot(toEye, vertexInputs.normal) / size, size > 0.0));
}
`;

/** It is lit from the eye. Where it is not opaque, it grows denser toward its outline, as a thin wall does. */
const fragment = wgsl({ imports: [colorMapWgsl] })`
varying look: vec2f;
uniform clearness: f32;

fn shade() -> vec4f {
  let facing: f32 = abs(fragmentInputs.look.y);
  let alpha: f32 = 1.0 - pow(max(uniforms.clearness, 1e-6), 1.0 / max(facing, 0.15));
  return vec4f(colorAt(fragmentInputs.look.x) * (0.6 + 0.4 * facing), alpha / max(1.0 - uniforms.clearness, 1e-6));
}
`;

/**
 * An overlay on a tissue's drawn mesh. It has no geometry until the tissue is ready, and its vertices have been located
 * in it.
 */
export function drawPotential(context: MappingContext, part: SoftPart, actuator: TissueActuator): ViewPass {
  const { source, gpu, settings } = context;
  const [mesh] = context.meshes;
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
  const colors = () => colorsOf(settings().colorMap ?? POTENTIAL_COLORS);
  /** In V. */
  const range = () => settings().range ?? [rest / 1000, (rest + amplitude) / 1000];
  mesh.alwaysSelectAsActiveMesh = true;
  mesh.material = new ViewMaterial(source, mesh, {
    vertex,
    fragment,
    colors,
    layer: LAYERS.paint,
    opacity: () => settings().opacity,
    bind: (effect) => effect.setFloat("clearness", 1 - (settings().opacity ?? 1)),
  });

  function* locate({ fine }: TissuePlan, { drawing: { soup } }: BoundSoft): Sliced {
    const count = soup.positions.length / 3;
    const { nodes, weights } = yield* fine.locate(soup.positions);
    const records = Array.from({ length: count }, (_, vertex) => ({
      nodes: nodes.subarray(4 * vertex),
      weights: weights.subarray(4 * vertex),
    }));
    interpolations.upload(Interpolation, records);
    painted.reserve(count * Painted.bytes);
    setGpuGeometry(
      context,
      mesh,
      { vertices: painted, struct: Painted, count },
      Uint32Array.from(soup.indices),
    );
  }
  let locating: MeshWork | undefined;

  return {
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
        const [low, high] = range().map((volts) => 1000 * volts - rest);
        paint.upload(Paint, [{ x, y, z, origin, vertexCount, low, high }]);
        Object.assign(next, { drawn, potentials: live.excitation.potentials });
        kernel.dispatch(vertexCount);
      }
    },
    readLegendAsync: () =>
      Promise.resolve([
        {
          title: "Membrane potential",
          unit: "V",
          low: range()[0],
          high: range()[1],
          colors: colors(),
        },
      ]),
  };
}
