import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { IFluidSurfaceLoads, IFluidSurfaceRange } from "../loads/surfaceLoads.js";
import { createAffine } from "../mesh/affine.js";
import { readWorldToRef } from "../mesh/bodyFrame.js";
import { readPosed } from "../mesh/posedSurface.js";
import { Surface } from "../mesh/surface.js";
import type { SurfaceMesh } from "../mesh/triangles.js";
import { joinBytes } from "../state/deflate.js";
import type { FluidBody } from "../measure/fluidBody.js";
import { checkVolume, type FluidVolume } from "../volume/fluidVolume.js";
import { SoftBody } from "../volume/softBody.js";
import { dataArrayAsync, element, fieldDataAsync, vtkFile } from "./vtkXml.js";

/** One mesh, in world space, with its part of its body's loads. */
interface Patch {
  readonly range: IFluidSurfaceRange;
  readonly loads: IFluidSurfaceLoads;
  readonly positions: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
}

/** A mesh whose triangles' area vectors add up to less than this share of its area is closed. */
const CLOSED = 1e-4;

/** Whether the right-hand rule, which VTK follows, turns a closed mesh inward, or an open one away from its normals. */
function facesBack({ positions, indices, range: { mesh } }: Patch): boolean {
  const normals = mesh.getVerticesData(VertexBuffer.NormalKind);
  const corner = (at: number): Vector3 =>
    Vector3.FromArray(positions, 3 * indices[at]).subtractInPlace(Vector3.FromArray(positions));
  const opening = Vector3.Zero();
  let [area, volume, agreement] = [0, 0, 0];
  for (let at = 0; at < indices.length; at += 3) {
    const first = corner(at);
    const face = corner(at + 1)
      .subtractInPlace(first)
      .cross(corner(at + 2).subtractInPlace(first));
    opening.addInPlace(face);
    area += face.length();
    volume += face.dot(first);
    agreement += normals
      ? face.dot(Vector3.TransformNormal(Vector3.FromArray(normals, 3 * indices[at]), mesh.getWorldMatrix()))
      : 0;
  }
  return (opening.length() < CLOSED * area ? volume : agreement) < 0;
}

async function patchesOfAsync(body: FluidBody): Promise<Patch[]> {
  if (body instanceof SoftBody) {
    const [loads, positions] = await Promise.all([body.getSurfaceLoadsAsync(), body.getPositionsAsync()]);
    return [{ range: loads.ranges[0], loads, positions, indices: body.part.rest.soup.indices }];
  }
  const loads = await body.getSurfaceLoadsAsync();
  const patches = loads.ranges
    .filter(({ mesh }) => !mesh.isDisposed())
    .map((range) => {
      const world = readWorldToRef(range.mesh, range.thinInstanceIndex, createAffine());
      return { range, loads, ...readPosed(new Surface(range.mesh as SurfaceMesh), world) };
    });
  // A mesh that has got other vertices since the last step has no loads for them yet.
  return patches.filter(({ range, positions }) => positions.length === 3 * range.vertexCount);
}

/**
 * The meshes of a volume's bodies as the text of a `.vtp` file, for ParaView, with the pressure and the shear on both
 * sides of each vertex, in Pa.
 */
export async function SurfacesToVtkAsync(volume: FluidVolume): Promise<string> {
  const { bodies, system } = checkVolume("SurfacesToVtkAsync", volume);
  const { time } = system;
  const patches = (await Promise.all(bodies.map(patchesOfAsync))).flat();
  const floats = (pick: (patch: Patch) => Float32Array) =>
    new Float32Array(joinBytes(patches.map(pick)).buffer);
  const integers = (pick: (patch: Patch, index: number) => Int32Array) =>
    new Int32Array(joinBytes(patches.map(pick)).buffer);
  const stress = (name: string, components: number, pick: (loads: IFluidSurfaceLoads) => Float32Array) =>
    dataArrayAsync(
      name,
      floats(({ loads, range: { firstVertex, vertexCount } }) =>
        pick(loads).subarray(components * firstVertex, components * (firstVertex + vertexCount)),
      ),
      components,
    );

  let points = 0;
  const corners = integers((patch) => {
    const { indices, range } = patch;
    const first = (points += range.vertexCount) - range.vertexCount;
    const isReversed = facesBack(patch);
    return Int32Array.from(indices, (_, at) => first + indices[isReversed ? at + 2 - 2 * (at % 3) : at]);
  });
  const owners = integers(({ indices }, index) => new Int32Array(indices.length / 3).fill(index));
  const stresses = await Promise.all([
    stress("pressure", 1, ({ pressure }) => pressure),
    stress("shear", 3, ({ shear }) => shear),
    stress("backPressure", 1, ({ back }) => back.pressure),
    stress("backShear", 3, ({ back }) => back.shear),
  ]);
  return vtkFile(
    "PolyData",
    {},
    await fieldDataAsync(
      time,
      "meshNames",
      patches.map(({ range }) => range.mesh.name),
    ),
    element(
      "Piece",
      {
        NumberOfPoints: points,
        NumberOfPolys: owners.length,
        NumberOfVerts: 0,
        NumberOfLines: 0,
        NumberOfStrips: 0,
      },
      element("PointData", { Scalars: "pressure", Vectors: "shear" }, ...stresses),
      element("CellData", {}, await dataArrayAsync("mesh", owners)),
      element(
        "Points",
        {},
        await dataArrayAsync(
          "points",
          floats(({ positions }) => Float32Array.from(positions)),
          3,
        ),
      ),
      element(
        "Polys",
        {},
        await dataArrayAsync("connectivity", corners),
        await dataArrayAsync(
          "offsets",
          owners.map((_, index) => 3 * (index + 1)),
        ),
      ),
    ),
  );
}
