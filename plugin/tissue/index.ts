/** @module babylon-immersed-fluid/tissue */
export { RecordChamberAsync, type IChamberOptions, type IChamberSample } from "./chamber.js";
export { Tissue } from "./tissue.js";
export type {
  ITissueConductivity,
  ITissueOptions,
  ITissueSample,
  ITissueStimulus,
  ITissueStimulusOptions,
  ITissueTension,
  ITissueViewOptions,
} from "./tissueOptions.js";
export { Windkessel, type IWindkesselOptions } from "./windkessel.js";
export { FindVentricleAnatomy, type IVentricleAnatomy, type IVentricleAnatomyOptions } from "./anatomy.js";
export { CreateVentricleCells, type IVentricleOptions } from "./ventricle.js";
export { CreateMeshFromCells } from "../formats/meshFromCells.js";
export { ReadGts, ReadTetrahedraAsync, type ICellMesh } from "../formats/readMesh.js";
