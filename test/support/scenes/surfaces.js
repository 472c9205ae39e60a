import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { mean, range, vec } from "./measures.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

/** In m. */
export const CELL = 1 / 32;

/** A 2D square of 2 m round the origin, half a metre deep. */
export const SQUARE = { size: vec(2, 2, 0.5), cellSize: CELL, dimensions: 2 };

export async function createSquareAsync(context, options) {
  const scene = createPlainScene(context);
  return { scene, volume: await createVolumeAsync(scene, { ...SQUARE, ...options }) };
}

/** A cylinder along z, for a 2D volume. */
export function createPost(scene, diameter, options) {
  const mesh = CreateCylinder("post", { diameter, height: 1, tessellation: 96, ...options }, scene);
  mesh.rotation.x = Math.PI / 2;
  return mesh.bakeCurrentTransformIntoVertices();
}

/** A sheet in the plane y = 0, whose normals point up. */
export function createSheet(scene, width, options) {
  return CreateGround("sheet", { width, height: 1, subdivisionsX: 24, subdivisionsY: 1, ...options }, scene);
}

/** One record for each vertex of an undeformed mesh: its world position and normal, and its loads on a side. */
export function verticesOf(mesh, { pressure, shear, probeLength }, firstVertex = 0) {
  const world = mesh.computeWorldMatrix(true);
  const positions = mesh.getVerticesData(VertexBuffer.PositionKind);
  const normals = mesh.getVerticesData(VertexBuffer.NormalKind);
  return range(mesh.getTotalVertices()).map((vertex) => ({
    position: Vector3.TransformCoordinates(Vector3.FromArray(positions, 3 * vertex), world),
    normal: Vector3.TransformNormal(Vector3.FromArray(normals, 3 * vertex), world).normalize(),
    pressure: pressure[firstVertex + vertex],
    shear: Vector3.FromArray(shear, 3 * (firstVertex + vertex)),
    probeLength: probeLength[firstVertex + vertex],
  }));
}

/**
 * Replaces a volume's flow by formulas of the world position, in SI units, so that only the reconstruction is
 * tested. The bodies must have been through a step. Returns the mean pressure of an even grid.
 */
export function imposeFlow(volume, velocityAt, pressureAt) {
  const { box, model, density } = volume.simulation;
  const { grid } = box;
  const [nx, ny, nz] = grid.cells;
  const velocities = new Float32Array(grid.velocityBytes / 4);
  const pressures = new Float32Array(grid.cellCount);
  const placeOf = (component, cell) => box.toWorld(grid.nodePosition(component, cell));
  for (let z = 0; z < nz + grid.dimensions - 2; z++) {
    for (let y = 0; y <= ny; y++) {
      for (let x = 0; x <= nx; x++) {
        for (let axis = 0; axis < grid.dimensions; axis++) {
          const velocity = velocityAt(placeOf(axis, [x, y, z])).asArray();
          velocities[grid.nodeIndex(axis, [x, y, z])] = velocity[axis] / grid.unit;
        }
        if (x < nx && y < ny && z < nz) {
          pressures[x + nx * (y + ny * z)] = pressureAt(placeOf(3, [x, y, z])) / (density * grid.unit ** 2);
        }
      }
    }
  }
  model.fields.velocity.write(velocities);
  model.fields.pressure.write(pressures);
  return mean(pressures) * density * grid.unit ** 2;
}
