import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { HavokPhysicsWithBindings } from "@babylonjs/havok";
import { CreateFish, CreateFoil, Fluids, FluidVolume, TravellingWave } from "babylon-immersed-fluid";

/** A scene to measure. */
export interface Subject {
  readonly name: string;
  /** The length of a step, in s, and the steps that are taken before any is timed. */
  readonly dt: number;
  readonly warmUpSteps: number;
  buildAsync(scene: Scene, havok: HavokPhysicsWithBindings): Promise<FluidVolume>;
}

/** At a speed of 1 m/s and a length of 1 m. */
const fluidAt = (reynolds: number) => ({ density: 1, kinematicViscosity: 1 / reynolds });

/** The stream crosses six cells in a step. The sphere's Reynolds number is 100 when it is 12 cells across. */
export function sphereTunnel(
  cells: Vector3,
  cellsAcross: number,
  reynolds = (100 * cellsAcross) / 12,
): Subject {
  return {
    name: "sphere tunnel",
    dt: 6 / cellsAcross,
    warmUpSteps: 5,
    async buildAsync(scene) {
      const size = cells.scale(1 / cellsAcross);
      const tunnel = await FluidVolume.CreateAsync(
        "tunnel",
        {
          size,
          center: new Vector3(0.2 * size.x, 0, 0),
          cellSize: 1 / cellsAcross,
          fluid: fluidAt(reynolds),
          flow: Vector3.Right(),
        },
        scene,
      );
      tunnel.addBody(CreateSphere("sphere", { diameter: 1, segments: 24 }, scene));
      return tunnel;
    },
  };
}

export const STANDARD_TUNNEL = sphereTunnel(new Vector3(120, 72, 72), 12);

const emptyBox: Subject = {
  name: "empty box",
  dt: 4 / 64,
  warmUpSteps: 4,
  buildAsync(scene) {
    const boundaries = { yMax: { type: "wall", velocity: Vector3.Right() } } as const;
    return FluidVolume.CreateAsync(
      "box",
      { size: Vector3.One(), resolution: 64, fluid: fluidAt(1000), boundaries },
      scene,
    );
  },
};

/** Balls four cells across, which sink from a lattice with eight cells between its points. */
export function freeBodies(count: number, resolution = 80): Subject {
  return {
    name: count === 1 ? "1 free body" : `${count.toLocaleString("en")} free bodies`,
    dt: 1 / 60,
    warmUpSteps: 3,
    async buildAsync(scene, havok) {
      scene.enablePhysics(new Vector3(0, -9.81, 0), new HavokPlugin(true, havok));
      const fluid = { density: 1000, kinematicViscosity: 1e-3 };
      const options = { size: Vector3.One(), resolution, fluid, contain: true };
      const tank = await FluidVolume.CreateAsync("tank", options, scene);
      const diameter = 4 / resolution;
      const mass = (1200 * Math.PI * diameter ** 3) / 6;
      const side = resolution / 8;
      for (let index = 0; index < count; index++) {
        const ball = CreateSphere("ball", { diameter, segments: 8 }, scene);
        const [x, z, y] = [1, side, side ** 2].map((stride) => Math.floor(index / stride) % side);
        ball.position.set((x + 0.5) / side - 0.5, 0.5 - (y + 0.4) / side, (z + 0.5) / side - 0.5);
        new PhysicsAggregate(ball, PhysicsShapeType.SPHERE, { mass }, scene);
        tank.addBody(ball);
      }
      return tank;
    },
  };
}

/** A ball 16 cells across, of twice the water's density. */
const ballInWater: Subject = {
  name: "ball in water",
  dt: 1 / 60,
  warmUpSteps: 12,
  async buildAsync(scene, havok) {
    scene.enablePhysics(new Vector3(0, -9.81, 0), new HavokPlugin(true, havok));
    const options = { size: Vector3.One(), resolution: 80, fluid: Fluids.Water, contain: true };
    const tank = await FluidVolume.CreateAsync("tank", options, scene);
    const ball = CreateSphere("ball", { diameter: 0.2, segments: 24 }, scene);
    ball.position.y = 0.3;
    new PhysicsAggregate(ball, PhysicsShapeType.SPHERE, { mass: (2000 * Math.PI * 0.2 ** 3) / 6 }, scene);
    tank.addBody(ball);
    return tank;
  },
};

/** Of aspect ratio 2, on 24 cells a chord. */
const wing: Subject = {
  name: "wing in air",
  dt: 0.01,
  warmUpSteps: 3,
  async buildAsync(scene) {
    const options = {
      size: new Vector3(5, 3, 3),
      cellSize: 1 / 24,
      fluid: Fluids.Air,
      flow: new Vector3(15, 0, 0),
    };
    const tunnel = await FluidVolume.CreateAsync("tunnel", options, scene);
    const foil = CreateFoil("wing", { chord: 1, span: 2 }, scene);
    foil.rotation.z = -0.1;
    tunnel.addBody(foil);
    return tunnel;
  },
};

const flag: Subject = {
  name: "flag",
  dt: 0.1,
  warmUpSteps: 3,
  async buildAsync(scene) {
    const wind = await FluidVolume.CreateAsync(
      "wind",
      {
        size: new Vector3(4, 2, 2),
        center: new Vector3(0.8, 0, 0),
        resolution: 64,
        fluid: fluidAt(200),
        flow: Vector3.Right(),
      },
      scene,
    );
    const cloth = CreatePlane("flag", { size: 1 }, scene);
    cloth.rotation.y = 0.3;
    wind.addSoftBody(cloth, {
      density: 100,
      thickness: 0.01,
      youngModulus: 1e4,
      bendingModulus: 1e-4,
      pinned: ({ x }) => x < -0.47,
    });
    return wind;
  },
};

const swimmer: Subject = {
  name: "swimmer",
  dt: 1 / 30,
  warmUpSteps: 6,
  async buildAsync(scene, havok) {
    scene.enablePhysics(Vector3.Zero(), new HavokPlugin(true, havok));
    const fish = CreateFish("fish", { length: 1 }, scene);
    fish.rotationQuaternion = Quaternion.Identity();
    const fluid = fluidAt(1000);
    const options = { size: new Vector3(2.4, 0.8, 1.2), follow: fish, resolution: 96, fluid };
    const sea = await FluidVolume.CreateAsync("sea", options, scene);
    const mass = fluid.density * sea.addBody(fish, { deforming: true }).displacedVolume;
    new PhysicsAggregate(fish, PhysicsShapeType.CONVEX_HULL, { mass }, scene);
    const wave = new TravellingWave({
      length: 1,
      frequency: 1,
      amplitude: (share) => 0.02 + 0.08 * share ** 2,
    });
    sea.system.onBeforeStepObservable.add(({ time }) => wave.bend(fish, time));
    return sea;
  },
};

export const SUBJECTS: readonly Subject[] = [
  emptyBox,
  STANDARD_TUNNEL,
  ...[1, 100, 1000].map((count) => freeBodies(count)),
  ballInWater,
  wing,
  flag,
  swimmer,
];
