// The light that reaches the dye, by Beer and Lambert's law along the way to each lamp.
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { SpotLight } from "@babylonjs/core/Lights/spotLight.js";
import type { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { wgsl } from "../../../src/gpu/module.js";
import { Struct, type Values } from "../../../src/gpu/struct.js";
import { float } from "../../../src/gpu/wgsl.js";
import { WHOLE_CELL } from "../solids.js";
import type { ViewSource } from "../viewSource.js";
import { dyeAtWgsl } from "./dyeKernels.js";

const LAMP_FIELDS = {
  /** In grid units. */
  position: "vec3f",
  /** The distance at which its light has fallen to nothing. Zero if its rays are parallel. */
  range: "f32",
  /** The way that it shines. */
  direction: "vec3f",
  /** The cosine of half a spot's angle, and the exponent of its fall. */
  cone: "f32",
  color: "vec3f",
  exponent: "f32",
  /** The share of its light that reaches the deepest shadow. */
  scattered: "f32",
  /** The samples on the way to it. A wide source needs few, since only the nearest dye shades it. */
  samples: "u32",
} as const;

export const Lamp = new Struct("Lamp", LAMP_FIELDS);
export type LampValues = Partial<Values<typeof LAMP_FIELDS>>;

/** As many as a Babylon material takes by default. */
const MOST_LIGHTS = 4;
const [WIDE_SAMPLES, SHARP_SAMPLES] = [4, 14];
/** The share of a sky's or a lamp's light that scattering brings into the shadows. */
const [SKY_SCATTERED, LAMP_SCATTERED] = [0.45, 0.15];
/** An environment texture counts as a white sky of this brightness. */
const ENVIRONMENT_BRIGHTNESS = 0.6;

function lampOf(color: Color3, direction: Vector3, isWide: boolean): LampValues {
  const scattered = isWide ? SKY_SCATTERED : LAMP_SCATTERED;
  return {
    direction: direction.normalizeToNew().asArray(),
    color: color.asArray(),
    scattered,
    samples: isWide ? WIDE_SAMPLES : SHARP_SAMPLES,
    cone: -2,
  };
}

/** What lights dye that is not `lit`: a white sky, above and to one side. */
export const OWN_LAMP = lampOf(Color3.White(), new Vector3(1, -2, 1), true);

function describeLight({ box }: ViewSource, light: Light, gain: number): LampValues {
  const color = light.diffuse.scale(gain * light.getScaledIntensity());
  if (light.getClassName() === "HemisphericLight") {
    const { direction, groundColor } = light as unknown as HemisphericLight;
    const ground = groundColor.scale(gain * light.getScaledIntensity());
    // Smoke has no sides, so it takes the light of the ground as well as that of the sky.
    return lampOf(color.add(ground.scale(SKY_SCATTERED)), direction.negate(), true);
  }
  const spot = light as unknown as Partial<SpotLight>;
  const isMoved = spot.computeTransformedInformation?.();
  const direction = (isMoved ? spot.transformedDirection : undefined) ?? spot.direction ?? Vector3.Down();
  const lamp = lampOf(color, direction, false);
  if (light.getClassName() === "DirectionalLight") {
    return lamp;
  }
  const position = light
    .getAbsolutePosition()
    .subtract(box.origin)
    .scaleInPlace(1 / box.grid.unit)
    .asArray();
  const range = Math.min(light.range / box.grid.unit, 1e30);
  return {
    ...lamp,
    position,
    range,
    ...(spot.angle && { cone: Math.cos(spot.angle / 2), exponent: spot.exponent }),
  };
}

/** The lights of a mesh, as a `StandardMaterial` would take them, and the scene's environment. */
export function lampsOf(source: ViewSource, mesh: Mesh): LampValues[] {
  const {
    lightsEnabled,
    environmentTexture,
    environmentIntensity,
    imageProcessingConfiguration: grading,
  } = source.scene;
  const gain = grading.isEnabled && !grading.applyByPostProcess ? grading.exposure ** (1 / 2.2) : 1;
  const lights = lightsEnabled ? mesh.lightSources.slice(0, MOST_LIGHTS) : [];
  const sky = Color3.White().scale(gain * ENVIRONMENT_BRIGHTNESS * environmentIntensity);
  return [
    ...lights.map((light) => describeLight(source, light, gain)),
    ...(environmentTexture ? [lampOf(sky, Vector3.Down(), true)] : []),
  ];
}

/** `lightAt(position, spacing)`, given the distance between the dye's nodes. */
export const lightingWgsl = wgsl({ imports: [Lamp, dyeAtWgsl], needs: ["look", "lamps", "solidShares"] })`
// Each stretch of the way is this much longer than the last, so that 14 of them cross a hundred nodes.
const STRETCH_GROWTH = 1.27;
// The extinction of a solid, for each grid unit.
const SOLID_EXTINCTION = 2.0;

fn transmittance(start: vec3f, toLamp: vec3f, reach: f32, samples: u32, spacing: f32) -> f32 {
  var depth = 0.0;
  var travelled = 0.5 * spacing;
  var stretch = spacing;
  for (var sample = 0u; sample < select(0u, samples, IS_3D) && travelled < reach; sample++) {
    let position = start + (travelled + 0.5 * stretch) * toLamp;
    if (any(position != clamp(position, vec3f(), EXTENT))) {
      break;
    }
    let solid = f32(solidShares[scalarIndex(vec3i(cellCoordinates(position)))]) / ${float(WHOLE_CELL)};
    depth += stretch * (look.extinction * dyeAt(position).a + SOLID_EXTINCTION * solid);
    travelled += stretch;
    stretch *= STRETCH_GROWTH;
  }
  return exp(-depth);
}

fn lightAt(position: vec3f, spacing: f32) -> vec3f {
  var light = vec3f();
  for (var index = 0u; index < look.lampCount; index++) {
    let lamp = lamps[index];
    var toLamp = -lamp.direction;
    var reach = 1e30;
    var share = 1.0;
    if (lamp.range > 0.0) {
      reach = max(distance(lamp.position, position), 1e-6);
      toLamp = (lamp.position - position) / reach;
      let cosine = -dot(toLamp, lamp.direction);
      share = saturate(1.0 - reach / lamp.range) * f32(cosine >= lamp.cone) * pow(max(cosine, 1e-6), lamp.exponent);
    }
    let direct = transmittance(position, toLamp, reach, lamp.samples, spacing);
    light += share * lamp.color * mix(lamp.scattered, 1.0, direct);
  }
  return light;
}
`;
