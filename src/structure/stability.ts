// The stability limit of the soft bodies' explicit substeps.
import { wgsl } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { softBodyStruct } from "./records.js";

/**
 * Every material has a relaxation time of this share of a substep, which damps waves as short as an element. Chosen by
 * trial; `softConstants` guards it.
 */
export const OWN_DAMPING = 0.1;
/**
 * The symplectic Euler scheme is stable for a mass above stiffness·(dt²/4 + relaxation·dt/2). This is the factor on
 * dt², with a tenth added to the 1/4.
 */
const QUADRATIC_TERM = 0.275 + OWN_DAMPING / 2;
/**
 * A purely viscous stress would shorten the stable substep without bound. So damping acts on the velocity low-passed
 * with the time constant damping/N, for this N. That is a standard linear solid, whose modulus at high frequency is (1
 * + N) times that at rest.
 */
export const DAMPED_STIFFENING = 3;

/** The least stable mass over the stiffness, for a substep of `dt` in a material with this damping, in s². */
export function stableMassPerStiffness(dt: number, damping: number): number {
  return dt * (QUADRATIC_TERM * dt + Math.min(damping / 2, (DAMPED_STIFFENING * dt) / 4));
}

/** The inverse of `stableMassPerStiffness`. */
export function substepFor(stableMass: number, damping: number): number {
  const viscous = (4 * stableMass) / (damping + Math.sqrt(damping ** 2 + 16 * QUADRATIC_TERM * stableMass));
  return Math.max(viscous, Math.sqrt(stableMass / (QUADRATIC_TERM + DAMPED_STIFFENING / 4)));
}

export const stabilityWgsl = wgsl({ imports: [softBodyStruct], needs: ["settings"] })`
fn relaxation(body: SoftBody) -> f32 {
  return body.damping + ${float(OWN_DAMPING)} * settings.longestSubstep;
}

fn stableMassPerStiffness(body: SoftBody) -> f32 {
  return settings.longestSubstep * (${float(QUADRATIC_TERM)} * settings.longestSubstep + min(0.5 * body.damping, ${float(DAMPED_STIFFENING / 4)} * settings.longestSubstep));
}
`;
