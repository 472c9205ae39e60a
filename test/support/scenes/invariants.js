// What must hold in any scene.
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { vec } from "./measures.js";

/** What rounding and the lag of the loads may add to the energy. */
export const ENERGY_SLACK = 1.01;

/** Throws if an error was reported or any public number is not finite. */
export async function checkSoundAsync({ volume, bodies, errors }) {
  if (errors.length > 0) throw errors[0];
  const { momentum, ...diagnostics } = await volume.getDiagnosticsAsync();
  const [{ velocity, pressure }] = await volume.sampleAsync([
    volume.center.add(vec(0, volume.size.y / 8, 0)),
  ]);
  const vectors = bodies
    .filter(({ mesh }) => !mesh.isDisposed())
    .flatMap(({ mesh, physics, body }) => [
      mesh.position,
      body.force,
      body.torque,
      ...(physics ? [physics.getLinearVelocity(), physics.getAngularVelocity()] : []),
    ]);
  const components = [momentum, velocity, ...vectors].flatMap((vector) => vector.asArray());
  const numbers = [...Object.values(diagnostics), pressure, ...components];
  if (!numbers.every(Number.isFinite)) throw new Error(`A value is not finite: ${numbers.join(" ")}`);
}

/** In J. Havok's inertia is per unit mass. */
function bodyEnergy({ mesh, physics }) {
  if (!physics) return 0;
  const { mass, inertia, inertiaOrientation } = physics.getMassProperties();
  const toPrincipal = Quaternion.Inverse(mesh.rotationQuaternion.multiply(inertiaOrientation));
  const spin = physics.getAngularVelocity().applyRotationQuaternion(toPrincipal);
  return (mass * (physics.getLinearVelocity().lengthSquared() + spin.multiply(inertia).dot(spin))) / 2;
}

export async function energyAsync({ volume, bodies }) {
  const { kineticEnergy } = await volume.getDiagnosticsAsync();
  return bodies.reduce((sum, body) => sum + bodyEnergy(body), kineticEnergy);
}
