import {
  addScaled,
  cross,
  dot,
  length,
  scale,
  subtract,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import { nearestBarycentric } from "../shape/barycentric.js";
import type { BodyShape, InnerPoint, Marker, TriangleSoup } from "../shape/bodyShape.js";
import { buildBoxTree, nearestVertex, type BoxTree } from "../shape/boxTree.js";
import { forEachSliced, HEAVY_ITEMS, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../shape/slices.js";

/**
 * A point that is attached to three vertices. Their frame is a unit tangent, a second axis, and the triangle's
 * normal, or z in 2D. The point lies at a fixed offset in that frame from its foot, the nearest point of the triangle.
 */
export interface Attachment {
  /** Vertices of the soup. */
  readonly corners: ReadonlyVector;
  /** Multiples of the two edges from the first corner: two that lead to the foot, two that give the tangent. */
  readonly edgeShares: readonly number[];
  readonly offset: ReadonlyVector;
  /** A marker's normal, in the frame. */
  readonly normal: ReadonlyVector;
  /** A marker's area over the length of the edges' cross product, or of the tangent in 2D. */
  readonly areaRatio: number;
}

/** An inner point's triangle is at least this wide for its depth, so that it does not magnify wrinkles. */
const MIN_WIDTH_PER_DEPTH = 0.5;
/** The least distance at which to look for the corners of a wider triangle, in cells: two marker spacings. */
const MIN_SPREAD = 1.4;
const NO_NORMAL: ReadonlyVector = [0, 0, 0];

const unit = (vector: ReadonlyVector): Vector => scale(vector, 1 / length(vector));
const flatten = ([x, y]: ReadonlyVector): Vector => [x, y, 0];

/** Attaches a shape's points to the soup that it was built from. */
export class Attacher {
  private readonly surfacePoints: Float64Array;

  /** @param pieceOf - tells apart vertices that can move independently */
  public constructor(
    private readonly soup: TriangleSoup,
    private readonly shape: BodyShape,
    private readonly dimensions: 2 | 3,
    private readonly pieceOf: (vertex: number) => number,
  ) {
    this.surfacePoints = new Float64Array(3 * shape.markers.length);
  }

  /** The attachments of the markers, followed by those of the inner points. */
  public *attachAll(): Sliced<Attachment[]> {
    const { markers, innerPoints } = this.shape;
    const attachments: Attachment[] = [];
    yield* forEachSliced(markers.length, MEDIUM_ITEMS, (index) => {
      const { position, normal, area } = markers[index];
      attachments.push(this.attach(this.cornersOf(markers[index]), position, normal, area));
    });
    if (innerPoints.length === 0) return attachments;
    const items = new Uint32Array(markers.length);
    yield* forEachSliced(markers.length, LIGHT_ITEMS, (index) => {
      this.surfacePoints.set(markers[index].surfacePoint, 3 * index);
      items[index] = index;
    });
    const tree = yield* buildBoxTree(items, this.surfacePoints);
    yield* forEachSliced(innerPoints.length, HEAVY_ITEMS, (index) => {
      const point = innerPoints[index];
      attachments.push(this.attach(this.chooseCorners(point, tree), point.position, NO_NORMAL, 0));
    });
    return attachments;
  }

  private cornersOf({ triangle }: Marker): Vector {
    const { indices } = this.soup;
    return [indices[3 * triangle], indices[3 * triangle + 1], indices[3 * triangle + 2]];
  }

  private edgesOf(corners: ReadonlyVector): [Vector, Vector] {
    const [a, b, c] = corners.map((vertex) => vectorAt(this.soup.positions, vertex));
    return [subtract(b, a), subtract(c, a)];
  }

  /** The least height of a triangle, or its longest extent in the plane in 2D. */
  private widthOf(corners: ReadonlyVector): number {
    const [first, second] = this.edgesOf(corners);
    const edges = [first, second, subtract(second, first)];
    if (this.dimensions === 2) return Math.max(...edges.map((edge) => length(flatten(edge))));
    return length(cross(first, second)) / Math.max(...edges.map(length), Number.MIN_VALUE);
  }

  /** The nearest marker's triangle if it is wide enough, else a wider one from the surface round it. */
  private chooseCorners({ position, marker }: InnerPoint, tree: BoxTree): ReadonlyVector {
    const { markers } = this.shape;
    const { surfacePoint, normal } = markers[marker];
    const own = this.cornersOf(markers[marker]);
    const depth = length(subtract(position, surfacePoint));
    if (this.widthOf(own) >= MIN_WIDTH_PER_DEPTH * depth) return own;

    const side = unit(cross(normal, Math.abs(normal[2]) < Math.SQRT1_2 ? [0, 0, 1] : [1, 0, 0]));
    const up = cross(normal, side);
    const spread = Math.max(depth, MIN_SPREAD);
    const [a, b, c = a] = Array.from({ length: this.dimensions }, (_, corner) => {
      const angle = (2 * Math.PI * corner) / this.dimensions;
      const direction = addScaled(scale(side, Math.cos(angle)), up, Math.sin(angle));
      const place = addScaled(surfacePoint, direction, spread);
      const found = markers[nearestVertex(tree, this.surfacePoints, place)];
      const vertex = this.cornersOf(found)[found.barycentric.indexOf(Math.max(...found.barycentric))];
      // A marker that faces the other way belongs to a neighbouring limb.
      const isSameSide = dot(found.normal, normal) > 0 && this.pieceOf(vertex) === this.pieceOf(own[0]);
      return isSameSide ? vertex : own[corner];
    });
    return this.widthOf([a, b, c]) > this.widthOf(own) ? [a, b, c] : own;
  }

  private attach(
    corners: ReadonlyVector,
    point: ReadonlyVector,
    normal: ReadonlyVector,
    area: number,
  ): Attachment {
    const { positions } = this.soup;
    const [first, second] = this.edgesOf(corners);
    const alongEdges = (u: number, v: number): Vector => addScaled(scale(first, u), second, v);
    const [, u, v] = nearestBarycentric({ positions, indices: Uint32Array.from(corners) }, 0, point);
    const foot = addScaled(vectorAt(positions, corners[0]), alongEdges(u, v), 1);

    const shares = this.chooseTangent(first, second);
    const isFlat = this.dimensions === 2;
    const tangent = isFlat ? flatten(alongEdges(...shares)) : alongEdges(...shares);
    const across: Vector = isFlat ? [0, 0, 1] : cross(first, second);
    const axes = [unit(tangent), cross(unit(across), unit(tangent)), unit(across)];
    const inFrame = (vector: ReadonlyVector): Vector => [
      dot(vector, axes[0]),
      dot(vector, axes[1]),
      dot(vector, axes[2]),
    ];
    return {
      corners,
      edgeShares: [u, v, shares[0] / length(tangent), shares[1] / length(tangent)],
      offset: inFrame(subtract(point, foot)),
      normal: inFrame(normal),
      areaRatio: isFlat ? area : area / length(across),
    };
  }

  /** Multiples of two edges that run along the plane's cut in 2D, or else along the longer edge. */
  private chooseTangent(first: ReadonlyVector, second: ReadonlyVector): [number, number] {
    if (this.dimensions === 3) return length(first) >= length(second) ? [1, 0] : [0, 1];
    const cut = addScaled(scale(first, second[2]), second, -first[2]);
    if (length(cut) > 0) return [second[2], -first[2]];
    return length(flatten(first)) >= length(flatten(second)) ? [1, 0] : [0, 1];
  }
}
