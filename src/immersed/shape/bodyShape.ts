/** Triangles as the user gave them, in the body's own frame, in cells. Any winding, any defects. */
export interface TriangleSoup {
  /** x, y, z of each vertex. */
  readonly positions: Float64Array;
  /** Three vertices a triangle. */
  readonly indices: Uint32Array;
}

export interface ShapeOptions {
  /** In 2D the shape is the cut of the triangles by the plane z = 0, and has unit depth. */
  readonly dimensions: 2 | 3;
  readonly surface: "auto" | "solid" | "sheet";
  /** How far a solid's markers move inward where the solid is thick enough, in cells. */
  readonly retraction: number;
}

/** A point of the wet surface at which the fluid is forced. Body frame, in cells. */
export interface Marker {
  /** Where the forcing acts: on a sheet, or retracted into a solid. */
  readonly position: readonly [number, number, number];
  /** The centre of the marker's patch of the true surface. */
  readonly surfacePoint: readonly [number, number, number];
  /** Unit normal: out of a solid, to either side of a sheet. */
  readonly normal: readonly [number, number, number];
  /** The patch's area; its length in 2D. */
  readonly area: number;
  /** Whether both sides are wet. */
  readonly sheet: boolean;
  /** Of the solid under it, along the normal, where that is under `THIN_PART`. */
  readonly thickness?: number;
  /** On the cap of a port: its share, above 0, of the peak velocity through it. */
  readonly profile?: number;
  /** A triangle of the soup within the patch, which the marker follows when the mesh deforms. */
  readonly triangle: number;
  /** Weights of that triangle's three vertices, for a point of it near `surfacePoint`. */
  readonly barycentric: readonly [number, number, number];
}

/** A quadrature point of a solid's inside. Body frame, in cells. */
export interface InnerPoint {
  readonly position: readonly [number, number, number];
  readonly volume: number;
  /** Index of the closest marker. */
  readonly marker: number;
}

/** A mesh as the grid sees it. */
export interface BodyShape {
  readonly markers: readonly Marker[];
  /** Their volumes sum to `volume`, and their centroid is `centroid`. */
  readonly innerPoints: readonly InnerPoint[];
  /** Volume of the union of the solid parts; its area in 2D. Zero for a sheet. */
  readonly volume: number;
  /** Centre of that volume, or of the surface where there is none. */
  readonly centroid: readonly [number, number, number];
  /** If it has been cut to one period of the box, the shape of the whole mesh. */
  readonly uncut?: BodyShape;
  /** If set, the markers force as if they had this area in all. */
  readonly forcedArea?: number;
  /** Whether `"auto"` took a part with open edges for a solid. */
  readonly closedHoles: boolean;
}
