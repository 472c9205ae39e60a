import { invalidOption } from "./checks.js";

/** All that can be put together in a scene. docs/combinations.md lists them, and the search of combinations draws on them. */
export const FEATURES = {
  plane: "Two dimensions",
  refinement: "A `refine` box",
  following: "A volume that follows",
  unbounded: "An unbounded face",
  crossedFace: "An inflow, outflow, pressure or periodic face",
  channel: "Two opposite wall or slip faces",
  repeatedForcing: "Forcing in several passes",
  freeBody: "A dynamic Havok body",
  smallBody: "A body under a cell across",
  ballast: "A joint to a body that is not in the fluid",
  servo: "A joint with a motor",
  scriptedBody: "A scripted body",
  swimmer: "A deforming mesh on a dynamic body",
  wallModel: "A boundary layer that the wall model carries",
  shell: "A soft shell",
  softSolid: "A soft solid",
  stressLoads: "Loads from the stresses",
  attachment: "An attachment to a dynamic body",
  clamp: "A clamp",
  cords: "Cords",
  seam: "An attachment to a soft body",
  curvature: "A muscle with a curvature",
  tissue: "A tissue",
  driver: "A jet, a fan or a stirrer",
  splat: "A splat that pushes",
  debris: "Debris",
  resting: "A volume that rests for a while",
  port: "A port",
  windkessel: "A Windkessel",
  freeSurface: "A free surface",
  pressureFace: "A pressure face",
  thinning: "A fluid that thins with shear",
} as const;

export type Feature = keyof typeof FEATURES;

const SEAM_CURE = "joins a soft body, and clamp and cordsFrom need a node. Leave them out.";

/** The pairs that are refused, on one body or in one volume, each with its cause and its cure. All others are supported. */
export const UNSUPPORTED: readonly (readonly [Feature, Feature, string])[] = [
  [
    "windkessel",
    "repeatedForcing",
    "its pressure would act once in every pass of the volume's forcing. " +
      'Create the volume with the "corrected" or "baseline" scheme, and no tolerance.',
  ],
  [
    "curvature",
    "softSolid",
    "needs a shell. Bend a solid by a contraction that differs between its two sides.",
  ],
  [
    "freeSurface",
    "refinement",
    "needs cells of one size. Leave refine out, and let a smaller volume follow the body.",
  ],
  [
    "freeSurface",
    "pressureFace",
    'cannot be held at a pressure face. Use flow, or "inflow" and "outflow" faces.',
  ],
  ["freeSurface", "thinning", "needs two Newtonian fluids. Leave shearThinning out."],
  [
    "freeSurface",
    "windkessel",
    "its port is closed to the flow in a volume with a free surface. Use a port with a flowRate.",
  ],
  ["seam", "clamp", SEAM_CURE],
  ["seam", "cords", SEAM_CURE],
  ["clamp", "cords", "has both clamp and cordsFrom, and a cord holds no slope. Leave one out."],
  [
    "unbounded",
    "crossedFace",
    'has an "unbounded" face with an inflow, outflow, pressure or periodic one, and cannot know the fluid beyond that. ' +
      'Make that face "unbounded" too, and give the stream as flow.',
  ],
  [
    "unbounded",
    "channel",
    'has an "unbounded" face with two opposite wall or slip faces, which would mirror each other without end. ' +
      'Make one of the two "unbounded", or use flow with no unbounded face.',
  ],
];

/**
 * @param subject - the option at fault, if the owner has several
 * @throws `INVALID_OPTION` if two of the features that are in use do not go together
 */
export function checkCombination(
  owner: string,
  used: Partial<Record<Feature, unknown>>,
  subject?: string,
): void {
  const reason = UNSUPPORTED.find(([first, second]) => used[first] && used[second])?.[2];
  if (reason !== undefined) {
    throw invalidOption(owner, subject ? `${subject} ${reason}` : reason);
  }
}
