// What a reading of surface loads needs. The first one loads it.
export { SurfaceStresses } from "../../src/loads/surface/surfaceStresses.js";
export { assembleLoadsAsync } from "./assembleLoads.js";
export { locateRigid, locateSoft } from "./gaugedParts.js";
export { MarkerStresses } from "./markerStresses.js";
