import { addDynamicBody, createBox, createGround, createSphere } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

const SIZE = 0.2;
const FLOOR = -0.4;

/** Heights under this share of the body's size count as contact. */
const CONTACT = 0.01;

function landing(name, createMesh, ratio, contain) {
  return {
    name,
    title: `a body of density ratio ${ratio} lands on ${contain ? "the volume's own floor" : "a Havok floor"} and rests`,
    kind: "regression",
    quick: contain,
    async run(context) {
      const { scene, volume } = await createTankAsync(context, { contain });
      if (!contain) createGround(scene, FLOOR);
      const { mesh, physics } = addDynamicBody(
        volume,
        createMesh(scene, SIZE, vec(0, 0.1, 0)),
        ratio * WATER,
      );
      const path = await stepAsync(volume, 210, FRAME, () => ({
        gap: (mesh.position.y - FLOOR) / SIZE - 0.5,
        speed: physics.getLinearVelocity().length(),
      }));
      const touchdown = path.findIndex(({ gap }) => gap < CONTACT);
      // A bounce on the film of fluid, before the floor is touched, counts too.
      const lowestSoFar = (step) => Math.min(...path.slice(0, step + 1).map(({ gap }) => gap));
      const rebound = Math.max(...path.map(({ gap }, step) => gap - lowestSoFar(step)));
      return [
        { label: "step of touchdown", measured: touchdown, atLeast: 15, atMost: 150 },
        { label: "rebound over size", measured: rebound, atMost: 5e-4 },
        { label: "final gap over size", measured: Math.abs(path.at(-1).gap), atMost: 5e-4 },
        {
          label: "speed in the last 0.5 s, m/s",
          measured: peak(path.slice(-30).map(({ speed }) => speed)),
          atMost: 5e-3,
        },
      ];
    },
  };
}

export default [
  landing("landingSphere", createSphere, 1.2, false),
  landing("landingCube", createBox, 2, true),
];
