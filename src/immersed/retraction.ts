/** How far a solid's markers lie under its surface, in cells. */
export const RETRACTION = 0.5;
