import type { RawTexture3D } from "@babylonjs/core/Materials/Textures/rawTexture3D.js";
import { readsField } from "../../src/gpu/field.js";
import { float } from "../../src/gpu/wgsl.js";
import type { Triple } from "../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../src/grid/gridWgsl.js";
import { latticeWgsl } from "../../src/transport/lattice.js";
import { bindTexels } from "../views/drawing/volumeTexture.js";
import type { FlowPass, PassContext } from "../views/flowReader.js";
import { Solids } from "../views/solids.js";

/** Fills a texture with the velocity in m/s, and with 1 in fluid and 0 in a solid. Its texels are evenly spaced. */
export function fillTexture(context: PassContext, texture: RawTexture3D, texels: Triple): FlowPass {
  const { source, gpu } = context;
  const solids = new Solids(source, gpu);
  const fill = gpu.kernel({
    label: "velocity texture",
    bindings: {
      ...readsField("velocity", source.fields.velocity, "f32"),
      ...solids.binding,
      ...bindTexels(context, texture, texels),
    },
    imports: [gridWgsl(source.grid), velocityAtWgsl, latticeWgsl(texels)],
    code: /* wgsl */ `
fn run(index: u32) {
  if (index < NODE_COUNT) {
    let position = EXTENT * nodeShare(nodeOf(index));
    setTexel(nodeOf(index), vec4f(${float(source.grid.unit)} * velocityAt(position), f32(!isInSolid(position))));
  }
}
`,
  });
  return {
    update() {
      solids.update();
      fill.dispatch(texels[0] * texels[1] * texels[2]);
    },
  };
}
