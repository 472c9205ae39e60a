import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { finish } from "../../src/immersed/shape/slices.js";
import { dot, length, subtract } from "../../src/math/vectors.js";
import { CellFinder } from "../../src/structure/network/cellFinder.js";
import {
  countCells,
  faceNormal,
  meanEdge,
  meanOf,
  nodesOf,
  pointsOf,
} from "../../src/structure/network/cellMesh.js";
import { createAffine } from "../mesh/affine.js";
import { readWorldToRef } from "../mesh/bodyFrame.js";
import { meshError } from "../mesh/meshSource.js";
import { readPosed } from "../mesh/posedSurface.js";
import { Surface } from "../mesh/surface.js";
import { checkDirection, checkKeys, checkNumber, invalidValue } from "../options/checks.js";
import { mapPoints } from "../soft/drawing/placement.js";
import type { SoftRegion } from "../soft/softOptions.js";

/** A face of the base looks within about 35° of the axis. */
const BASE_COSINE = 0.8;
/** A point is on a surface within this share of the mesh's mean edge. */
const ON_SURFACE = 0.05;

/** Options of `FindVentricleAnatomy`. */
export interface IVentricleAnatomyOptions {
  /** From the apex to the base, in world space. Up by default. */
  readonly axis?: Vector3;
  /** Of the fibres against the circumference, at the lining and at the outside, in radians: π/3 and −π/3 by default. A positive one is a right-handed helix. */
  readonly innerAngle?: number;
  readonly outerAngle?: number;
}

/** Functions of world positions, with the mesh as it lay when they were found. */
export interface IVentricleAnatomy {
  /** For `fibers.direction`. */
  readonly fiberAt: (position: Vector3) => Vector3;
  /** The endocardium, for a chamber's `lining` or a stimulus. */
  readonly isLining: SoftRegion;
  /** The cut face, for `pinned`. */
  readonly isBase: SoftRegion;
}

/**
 * Finds the lining and the base of a cup-shaped wall, and gives it rule-based fibres: their helix angle goes evenly
 * from the inner to the outer surface. All of the lining must face the wall's centre.
 */
export function FindVentricleAnatomy(mesh: Mesh, options: IVentricleAnatomyOptions = {}): IVentricleAnatomy {
  if (!(mesh instanceof Mesh) || mesh.isDisposed() || mesh.getTotalVertices() === 0) {
    throw invalidValue("Ventricle", "mesh", mesh, "a Mesh of the wall's closed surface");
  }
  const owner = `Ventricle "${mesh.name}"`;
  const given = checkKeys(owner, options, ["axis", "innerAngle", "outerAngle"]);
  const axis = checkDirection(owner, "axis", given.axis ?? Vector3.Up());
  const limits = { min: -Math.PI / 2, max: Math.PI / 2 };
  const innerAngle = checkNumber(owner, "innerAngle", given.innerAngle ?? Math.PI / 3, limits);
  const outerAngle = checkNumber(owner, "outerAngle", given.outerAngle ?? -Math.PI / 3, limits);

  const { positions, indices } = readPosed(new Surface(mesh));
  const world = readWorldToRef(mesh, undefined, createAffine());
  const surface = { positions: mapPoints(world, positions), cells: indices, nodesPerCell: 3 };
  const faces = Array.from({ length: countCells(surface) }, (_, face) => {
    const points = pointsOf(surface, face);
    return { nodes: nodesOf(surface, face), centre: meanOf(points), normal: faceNormal(points) };
  });
  const area = faces.reduce((sum, { normal }) => sum + length(normal), 0);
  const centre = faces
    .reduce(
      (sum, face) => sum.addInPlace(Vector3.FromArray(face.centre).scale(length(face.normal) / area)),
      Vector3.Zero(),
    )
    .asArray();
  const outward = Math.sign(
    faces.reduce((sum, face) => sum + dot(face.normal, subtract(face.centre, centre)), 0),
  );
  const partOf = (face: (typeof faces)[number]): number => {
    const arm = subtract(face.centre, centre);
    const isBase =
      dot(arm, axis.asArray()) > 0 &&
      outward * dot(face.normal, axis.asArray()) > BASE_COSINE * length(face.normal);
    return isBase ? 0 : outward * dot(face.normal, arm) < 0 ? 1 : 2;
  };
  const [base, lining, outside] = ["base", "lining", "outside"].map((name, part) => {
    const cells = Uint32Array.from(
      faces.filter((face) => partOf(face) === part).flatMap(({ nodes }) => nodes),
    );
    if (cells.length === 0) {
      const cure =
        "Give the closed surface of a cup with a flat rim, and the axis from its apex to that rim.";
      throw meshError("INVALID_MESH", mesh, `it has no ${name} as a ventricle does. ${cure}`);
    }
    return finish(CellFinder.build({ ...surface, cells }));
  });

  const margin = ON_SURFACE * meanEdge(surface);
  const hand = mesh.getScene().useRightHandedSystem ? 1 : -1;
  return {
    isBase: (position) => base.nearest(position.asArray()).distance < margin,
    isLining: (position) => lining.nearest(position.asArray()).distance < margin,
    fiberAt(position) {
      const [inner, outer] = [lining, outside].map((part) => part.nearest(position.asArray()));
      const across = Vector3.FromArray(subtract(outer.point, inner.point)).normalize();
      const round = axis.cross(across).normalize();
      const angle =
        innerAngle + ((outerAngle - innerAngle) * inner.distance) / (inner.distance + outer.distance || 1);
      return round.scale(Math.cos(angle)).addInPlace(across.cross(round).scale(hand * Math.sin(angle)));
    },
  };
}
