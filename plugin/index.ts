/** @module babylon-immersed-fluid */
export { FluidError, type FluidErrorCode } from "../src/fluidError.js";
export { FluidBody } from "./measure/fluidBody.js";
export { FluidPort } from "./volume/fluidPort.js";
export type {
  IFluidDriver,
  IFluidDriverOptions,
  IFluidFan,
  IFluidFanOptions,
  IFluidJet,
  IFluidJetOptions,
  IFluidStirrer,
  IFluidStirrerOptions,
} from "./drivers/driverOptions.js";
export type {
  IFluidDebris,
  IFluidDebrisOptions,
  IFluidVelocityTexture,
  IFluidVelocityTextureOptions,
} from "./effects/effectOptions.js";
export { FieldsToVtkAsync } from "./files/fieldsToVtk.js";
export { ForcesToCsv } from "./files/forcesToCsv.js";
export { SeriesToVtk, type IVtkFrame } from "./files/seriesToVtk.js";
export { SurfacesToVtkAsync } from "./files/surfacesToVtk.js";
export { Fluids, type FluidProperties, type IShearThinning } from "./fluids.js";
export { HeaveAndPitch, type IHeaveAndPitchOptions } from "./gaits/heaveAndPitch.js";
export { TravellingWave, type ITravellingWaveOptions } from "./gaits/travellingWave.js";
export { WingStroke, type IWingStrokeOptions } from "./gaits/wingStroke.js";
export type {
  IFluidSurfaceLoads,
  IFluidSurfaceLoadsOptions,
  IFluidSurfaceRange,
  IFluidSurfaceSide,
} from "./loads/surfaceLoads.js";
export type { IFluidAerodynamics, IFluidAerodynamicsOptions } from "./measure/aerodynamics.js";
export type { IFluidAverage } from "./measure/average.js";
export type {
  IFluidCoefficientOptions,
  IFluidForceHistory,
  IFluidForceSample,
} from "./measure/forceHistory.js";
export { StudyGridAsync, type IGridConvergence, type IGridStudyOptions } from "./measure/gridStudy.js";
export type { IFluidHistory, IFluidHistoryOptions } from "./measure/history.js";
export type { IFluidSection } from "./measure/section.js";
export { FluidSeries, type IFluidSeriesSample } from "./measure/series.js";
export type { IFluidSwimming, IFluidSwimmingOptions } from "./measure/swimming.js";
export type { IFluidSwimmingCycle } from "./measure/swimmingCycle.js";
export type {
  FluidBoundary,
  FluidBoundaryVelocity,
  IFluidBodyOptions,
  IFluidBoundaries,
  IFluidForcingOptions,
  IFluidPortOptions,
  IFluidRefineOptions,
} from "./options/publicOptions.js";
export { ReadAerofoil, type IAerofoil } from "./shapes/aerofoil.js";
export { CreateEel, type IEelOptions } from "./shapes/eel.js";
export { CreateFish, type IFishOptions } from "./shapes/fish.js";
export { CreateFoil, type IFoilOptions } from "./shapes/foil.js";
export { CreateWing, type IWingOptions } from "./shapes/wing.js";
export { SoftBody } from "./volume/softBody.js";
export type { ISoftFibers, ISoftMuscle, SoftRegion } from "./soft/softOptions.js";
export { FluidSystem } from "./clock/fluidSystem.js";
export type { FluidWarningCode, IFluidWarning } from "./notices.js";
export type { IFluidStep } from "./tick.js";
export type {
  FluidEmitter,
  FluidViewOptions,
  IDyeViewOptions,
  IFluidDyeView,
  IFluidEffect,
  IFluidEmitterOptions,
  IFluidLegendOptions,
  IFluidLegendScale,
  IFluidPlaneView,
  IFluidStreamlinesView,
  IFluidView,
  IFluidViewOptions,
  IForcesViewOptions,
  IGridViewOptions,
  ILineViewOptions,
  IMappedViewOptions,
  IMarkersViewOptions,
  IPlaneViewOptions,
  ISliceViewOptions,
  IStreaklinesViewOptions,
  IStreamlinesViewOptions,
  ISurfaceViewOptions,
  ITracersViewOptions,
  IVorticesViewOptions,
  IWaterViewOptions,
} from "./views/viewOptions.js";
export type { IFluidFreeSurfaceOptions, IFluidWaveOptions } from "./options/freeSurfaceOptions.js";
export type { IFluidFreeSurface } from "./volume/fluidFreeSurface.js";
export { FluidVolume } from "./volume/fluidVolume.js";
export type { IFluidDiagnostics, IFluidSample } from "./measure/instruments.js";
export type {
  ISoftAttachment,
  ISoftBodyOptions,
  ISoftOptions,
  ISoftSolidOptions,
} from "./volume/softBodyOptions.js";
export type { FluidFollowTarget, IFluidRestartOptions, IFluidVolumeOptions } from "./volume/volumeOptions.js";
