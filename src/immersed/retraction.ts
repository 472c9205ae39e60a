/**
 * How far a solid's markers lie under its surface, in cells. A flat wall acts 0.30 cell beyond its markers in
 * steady shear, and 1.08 when it is started suddenly. Between them, this is the depth at which a sphere's drag
 * at Re 100 does not change with the grid: it is set on the sphereDrag cases.
 */
export const RETRACTION = 0.45;
