// What the kernels of the soft bodies hand to each other. Grid units and seconds, per unit density of the fluid.
import type { WgslModule } from "../gpu/module.js";
import { Struct, type Values } from "../gpu/struct.js";

export const settingsStruct = new Struct("Settings", {
  gravity: "vec3f",
  /** The longest substep of the soft bodies in this tick, in s. */
  longestSubstep: "f32",
  /** The response time of contacts, in s. No stage of the fluid is longer. */
  contactTime: "f32",
  nodeCount: "u32",
  elementCount: "u32",
  softMarkerCount: "u32",
  /** See `countForceInvocations`. */
  forceInvocations: "u32",
  /** Soft bodies and their markers come last in the table of bodies. */
  firstBody: "u32",
  firstMarker: "u32",
  /** The `vec4f`s of the tick's report at which the summaries and the anchors' reactions start. */
  firstSummary: "u32",
  firstReaction: "u32",
  /**
   * The count of elements that muscles act on, and of the equal intervals of the tick at whose ends they are sampled.
   */
  activeCount: "u32",
  muscleIntervals: "f32",
});

export const STRESS_MODELS = { linear: 0, neoHookean: 1 } as const;

const MATERIAL_FIELDS = {
  /** One of `STRESS_MODELS`. */
  model: "u32",
  /** Lamé's constants: in a shell, those of plane stress. */
  shear: "f32",
  lame: "f32",
  /** What fibres add to the modulus along the first axis of an element's frame. */
  fiberModulus: "f32",
  /** One over the constant c of Fung's energy, (c/2)·(exp Q − 1). Zero for a material that does not stiffen. */
  stiffening: "f32",
  /** A shell's modulus of area and its surface tension, both divided by its thickness. */
  areaModulus: "f32",
  tension: "f32",
  /** Viscosity over modulus, in s. */
  damping: "f32",
  /** The density of a closed shell's content over the fluid's, less 1. */
  contentExcess: "f32",
  /** 1 where the loads follow the reconstructed stresses. */
  usesStresses: "u32",
} as const;

export type MaterialRecord = Values<typeof MATERIAL_FIELDS>;

/** One soft body. */
export const softBodyStruct = new Struct("SoftBody", {
  ...MATERIAL_FIELDS,
  isSolid: "u32",
  isClosed: "u32",
  /** 1 if it has muscles, and is held by nothing. */
  isSwimmer: "u32",
  /** The volume that a closed shell keeps, or zero. */
  keptVolume: "f32",
  /** The factors, up to 1, on its stiffness in stretching and in bending. They are under 1 in a softened body. */
  stretchShare: "f32",
  bendShare: "f32",
  firstNode: "u32",
  endNode: "u32",
  firstSoftMarker: "u32",
  endSoftMarker: "u32",
});

export const NODE_KINDS = {
  /** A point of the body. */
  material: 0,
  /** The rotation about an edge of Morley's triangle, times a length. It is held in the x of the position. */
  rotation: 1,
  /** A massless point beyond a clamped edge, which holds the slope there. */
  ghost: 2,
  /** A point that moves with an anchor, at the far end of a link. */
  support: 3,
} as const;

export const nodeStruct = new Struct("Node", {
  /** Where it is in its anchor's frame. */
  place: "vec3f",
  /** The anchor that holds it, if `hasAnchor` is 1. */
  anchor: "u32",
  hasAnchor: "u32",
  kind: "u32",
  body: "u32",
  mass: "f32",
  displaced: "f32",
  /** Its share of the wet surface's area. */
  area: "f32",
  /** 1 if it is linked to anything. */
  isHeld: "u32",
  /** Its run of `slots`, into which the elements write their forces on it. */
  firstSlot: "u32",
  endSlot: "u32",
  /** Its run of `markerWeights`. */
  firstWeight: "u32",
  endWeight: "u32",
  /** Its index before the bodies were last laid out, if `wasInTable` is 1. */
  oldIndex: "u32",
  wasInTable: "u32",
  /** 1 in a solid, in whose place the grid carries fluid. */
  isSolid: "u32",
});

const NODE_STATE_FIELDS = {
  /** The move that its contacts alone would give it in a substep, in fixed point, and 1 if it has any. Zero between substeps. */
  contactMove: "vec3i",
  isPressed: "u32",
  /** Its position is `start + offset`. Small moves are summed in `offset`, so that they are not rounded away. */
  start: "vec3f",
  /** Its mass, less that of the fluid which the grid carries in its place. */
  inertia: "f32",
  offset: "vec3f",
  /** Through a stage, the fluid and gravity give it the force `push` − `drag`·velocity. */
  drag: "f32",
  push: "vec3f",
  /** The least mass with which a substep is stable. A lighter node is given this mass: selective mass scaling. */
  stableMass: "f32",
  velocity: "vec3f",
  /** max(`inertia`, `stableMass`) + `drag`·dt/2, for the substep dt. */
  effectiveMass: "f32",
  /** The velocity, smoothed for the material's damping. */
  filteredVelocity: "vec3f",
  /** Its area over its `effectiveMass`, or zero if an anchor prescribes its motion. */
  mobility: "f32",
  /** Its mean velocity over the last stage. */
  meanVelocity: "vec3f",
  isDriven: "u32",
  /** Of a node that an anchor holds: its velocity in this stage, apart from its mount's own. */
  drivenVelocity: "vec3f",
  isWet: "u32",
  /** The share of the tick that has passed. */
  progress: "f32",
  /** 1 while it has an anchor that is present, and 1 if a dynamic body carries that anchor. */
  isAnchored: "u32",
  isMounted: "u32",
  /** 1 less the `cellDensity` round it: 0 in one fluid, and nearly 1 in the air over water. */
  lightness: "f32",
} as const;

export const nodeStateStruct = new Struct("NodeState", NODE_STATE_FIELDS);

/** The same record, for the kernel in which contacts add to it. */
export const pressedStateStruct = new Struct("PressedState", {
  ...NODE_STATE_FIELDS,
  contactMove: "array<atomic<i32>, 3>",
  isPressed: "atomic<u32>",
});

/**
 * The momentum that mass scaling has taken from a swimmer's node: `pending` is to be given back in this tick, and
 * `accrued` is what has been taken since the tick began, less what has been given back.
 */
export const momentumErrorStruct = new Struct("MomentumError", { pending: "vec3f", accrued: "vec3f" });

export const ELEMENT_KINDS = { strain: 0, bend: 1, link: 2 } as const;

/** A finite element or a link: an energy that depends on the positions of a few nodes. */
export const elementStruct = new Struct("Element", {
  kind: "u32",
  body: "u32",
  firstCorner: "u32",
  endCorner: "u32",
  /** A strain element's volume, a link's rest length, or the length of filament that a joint stands for. */
  size: "f32",
  /** A link's spring constant. */
  stiffness: "f32",
  /** 1 for a link whose far end is a support node on an anchor. */
  hasAnchor: "u32",
  /** Its index among the elements that muscles act on, if `isActive` is 1. */
  activation: "u32",
  isActive: "u32",
  /** 1 for a strain element along which fibres run. */
  hasFibers: "u32",
  /** The active stress along a strain element's fibres, which an `Actuation` writes in each stage. */
  tension: "f32",
});

/**
 * What muscles do to an element at one time. For a strain element, the logarithmic strain at which it rests, in its
 * own frame: xx, yy, zz and yz, zx, xy. For a bending element, `main` adds to its rest angles.
 */
export const activationStruct = new Struct("Activation", { main: "vec3f", mixed: "vec3f" });

/** One node of an element. */
export const cornerStruct = new Struct("Corner", {
  /** Its meaning depends on the kind of element. */
  data: "vec3f",
  node: "u32",
  /** Where its force goes. Each node's slots lie together; slot 0 belongs to none. */
  slot: "u32",
});

/** A soft body's marker: how it follows a face of the network, and what it passes to the face's nodes. */
export const softMarkerStruct = new Struct("SoftMarker", {
  nodes: "vec3u",
  /** The face is cut into this many along each edge. */
  divisions: "f32",
  weights: "vec3f",
  /** 1 on a face that is pinned or attached. It takes no part in contact, which would only fight the constraint. */
  isHeld: "u32",
  rest: "vec3f",
  /** The mass of the fluid that the marker moves in this stage. */
  mass: "f32",
  /** The impulse on the body in this stage, if it keeps its velocity. */
  pull: "vec3f",
  /** The normal times the area. */
  outward: "vec3f",
});

/** The force on a soft marker by which the reconstructed stresses differ from the exchange of momentum. */
export const correctionStruct = new Struct("LoadCorrection", {
  force: "vec3f",
  /** The energy that it has taken from the shell, less what it has given. */
  tank: "f32",
});

/** The barycentric weight of one node in one soft marker. */
export const markerWeightStruct = new Struct("MarkerWeight", { softMarker: "u32", weight: "f32" });

const ANCHOR_MOTION_FIELDS = {
  /** Its frame at the start of the tick, and how that moves and turns in the tick. */
  position: "vec3f",
  rotation: "vec4f",
  travel: "vec3f",
  turn: "vec3f",
  /** On a dynamic body: from its origin to that body's centre of mass. */
  centre: "vec3f",
  /** Of its mount, in translation and in rotation. With zero damping the nodes follow the anchor exactly. */
  damping: "vec2f",
  stiffness: "vec2f",
  /** The rate at which the springs remove a lasting gap between the mount and the anchor, in 1/s. */
  healing: "f32",
  /** One more than the index of the swimmer whose offset it takes, or 0; and from that one's centre to its origin, at the end. */
  swimmer: "u32",
  arm: "vec3f",
  /** 0 once it is gone, and its nodes are free. */
  isPresent: "u32",
} as const;

export type AnchorMotion = Values<typeof ANCHOR_MOTION_FIELDS>;

/** A frame that holds some nodes of one body. */
export const anchorStruct = new Struct("Anchor", {
  ...ANCHOR_MOTION_FIELDS,
  firstNode: "u32",
  endNode: "u32",
});

/** The nodes that one dynamic body holds, as a rigid whole. About that body's centre of mass. */
export const mountStruct = new Struct("Mount", {
  /** How far it has moved and turned from its place on the anchor. */
  shift: "vec3f",
  tilt: "vec3f",
  /** Of its springs, on the body. */
  force: "vec3f",
  torque: "vec3f",
  /** What it has given the body in this tick. */
  impulse: "vec3f",
  angularImpulse: "vec3f",
  /** 0 in its first tick, in which it moves freely, so that `shift` and `tilt` take up whatever gap its nodes have. */
  isSet: "u32",
});

/** A body at the end of a tick. */
export const summaryStruct = new Struct("Summary", {
  /** Its centre of mass. */
  centre: "vec3f",
  /** How far a closed shell's surface must move outward to regain its volume. */
  volumeCorrection: "f32",
  low: "vec3f",
  speed: "f32",
  high: "vec3f",
  /** The largest distance between neighbouring markers. */
  spacing: "f32",
  /** Of the fluid that it displaces in the box: the momentum, its moment about `centre`, and the first moment. */
  innerMomentum: "vec3f",
  displaced: "f32",
  innerSpin: "vec3f",
  /** The volume that its surface encloses, if it is closed. */
  volume: "f32",
  displacedMoment: "vec3f",
  /** The factor by which every node's `stableMass` could grow before mass scaling adds more than is allowed. */
  stabilityMargin: "f32",
  /** 1 unless its shape rules out contact with itself. */
  mayFold: "f32",
});

/** Declares a constant for each kind of node and of element. */
export const kindsWgsl: WgslModule = {
  code: Object.entries({ ...NODE_KINDS, ...ELEMENT_KINDS })
    .map(([kind, code]) => `const ${kind.toUpperCase()} = ${code}u;`)
    .join("\n"),
};

/** The impulse that a tick gave an anchor, and its moment about the centre of mass of the anchor's body. Per unit density. */
export const reactionStruct = new Struct("Reaction", { impulse: "vec3f", angularImpulse: "vec3f" });
