import { wgsl } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { placeWgsl } from "./bodyTable.js";
import { forcedWgsl } from "./forcingRecords.js";
import { fitTermsWgsl } from "./forcingFit.js";
import { markBlocksWgsl, sumScalesWgsl } from "./forcingSums.js";
import { gainWgsl, swellingWgsl } from "./gain.js";
import { slipWgsl, stencilWgsl } from "./stencil.js";

/**
 * The stored force f is a leaky integral of the slip s that each pass leaves: f ← (1 − LEAK)·f + INTEGRAL_GAIN·s/Δt.
 * A steady slip falls by their ratio. Markers outnumber the nodes that they move, so some patterns of force do
 * nothing, and would grow for ever without the leak. Chosen by trial; the case blockedChannel guards them.
 */
const INTEGRAL_GAIN = 0.3;
const LEAK = 0.02;
/** The stored force fades out between these crowdings, where it would only fight another surface. A lone wall has 0.48. */
export const CROWDED = [0.6, 0.75];

const storageWgsl = wgsl({ needs: ["stage", "forcing options"] })`
fn storesForces() -> bool {
  return STORES_FORCES && stage.storesForces == 1u;
}
`;

/** Where the density varies, a marker interpolates with the weights ρφ/Σρφ, or it would pass the air's slip on to the water. */
const massWeightsWgsl = wgsl({ imports: [stencilWgsl], needs: ["density"] })`
fn densityOfNode(node: i32) -> f32 {
  let component = node / COMPONENT_LENGTH;
  let within = node - component * COMPONENT_LENGTH - FIRST_CELL;
  let layer = select(0, within / max(STRIDES.z, 1), IS_3D);
  let row = (within - layer * STRIDES.z) / STRIDES.y;
  let cell = vec3i(within - layer * STRIDES.z - row * STRIDES.y, row, layer);
  return 0.5 * (cellDensity(cell) + cellDensity(cell - axisVector(component)));
}

fn rowMasses(stencil: Stencil, row: i32) -> vec3f {
  if (!DENSITY_VARIES) {
    return rowWeights(stencil, row);
  }
  let nodes = rowNodes(stencil, row);
  return rowWeights(stencil, row) * vec3f(densityOfNode(nodes.x), densityOfNode(nodes.y), densityOfNode(nodes.z));
}

fn meanDensity(stencil: Stencil) -> f32 {
  var sums = vec2f(1e-9);
  for (var row = 0; row < stencilRows(DENSITY_VARIES); row++) {
    sums += vec2f(dot(rowMasses(stencil, row), vec3f(1.0)), dot(rowWeights(stencil, row), vec3f(1.0)));
  }
  return select(1.0, sums.x / sums.y, DENSITY_VARIES);
}
`;

/** What a row of nodes gets when a marker spreads a velocity over a layer one cell thick. */
const spreadWgsl = wgsl({ imports: [sumScalesWgsl], needs: ["sums"] })`
fn amountsOf(weights: vec3f, share: f32, scaled: f32) -> vec3i {
  return vec3i(round(weights * (share * scaled)));
}

fn addToRow(nodes: vec3i, amounts: vec3i) {
  addToSums(nodes.x, amounts.x);
  addToSums(nodes.y, amounts.y);
  addToSums(nodes.z, amounts.z);
}
`;

/** Places the markers, measures their slip, and marks the blocks that they reach. */
export const slipMeasureWgsl = wgsl({
  imports: [
    placeWgsl,
    forcedWgsl,
    gainWgsl,
    storageWgsl,
    markBlocksWgsl,
    massWeightsWgsl,
    slipWgsl("predicted", "rowMasses"),
  ],
  needs: ["markers"],
})`
// The share of its slip that a marker takes away. A permeable one's force is what remains, over its permeability.
fn firmness(index: u32, permeability: f32, thickness: f32) -> f32 {
  if (permeability == 0.0) {
    return 1.0;
  }
  // A force weighs in a stage as the pressure gradient does.
  let span = select(stage.span, stage.advance, stage.recallsVelocity == 1u);
  let gain = unfittedGain(forced[index].response[CROWDING]);
  return span / (span + gain * thickness * permeability);
}

fn measureSlip(index: u32, placed: Placed, halfCell: vec3i, firm: f32, isPresent: bool) -> vec3f {
  let wall = placed.velocity + forced[index].transpiration * placed.normal - forced[index].heldSlip;
  let stored = f32(storesForces()) * stage.span * forced[index].storedForce;
  var slip = vec3f();
  var density = 0.0;
  for (var component = 0; component < select(0, DIMENSIONS, isPresent); component++) {
    let stencil = stencilIn(component, placed.position, halfCell);
    let mean = meanDensity(stencil);
    slip[component] = firm * slipAt(stencil, wall[component]) / mean + f32(touchesGrid(stencil)) * stored[component];
    density += mean;
  }
  forced[index].density = select(1.0, density / f32(DIMENSIONS), DENSITY_VARIES);
  return forcedPart(index, clamp(slip, vec3f(-stage.slipLimit), vec3f(stage.slipLimit)));
}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let marker = markers[index];
  let placed = place(marker, stage.fraction);
  let halfCell = halfCellAt(placed.position);
  let isPresent = bodies[marker.body].isPresent == 1u && (FORCES_RIGID_BODIES || bodies[marker.body].isSoft == 1u);
  let permeability = bodies[marker.body].permeability;
  let exposed = exposure(marker, placed);
  let thickness = length(placed.normal * cellWidths(cellOf(halfCell)));
  let firm = firmness(index, permeability, thickness);
  // A permeable marker crowds a wall only as far as it acts, or the wall would leak where they meet.
  let crowds = firm * f32(isPresent && touchesGrid(stencilIn(DIMENSIONS, placed.position, halfCell)));
  forced[index].slip = vec4f(measureSlip(index, placed, halfCell, firm, isPresent), crowds);
  forced[index].position = placed.position;
  forced[index].halfCell = halfCell;
  forced[index].isPresent = u32(isPresent);
  forced[index].share = exposed * marker.weight * thickness / cellVolume(cellOf(halfCell));
  forced[index].area = exposed * marker.weight;
  forced[index].storing = exposed * f32(permeability == 0.0 && bodies[marker.body].isCrossing == 0u);
  forced[index].normal = placed.normal;
  forced[index].lever = placed.lever;
  forced[index].velocity = placed.velocity;
  if (isPresent) {
    markBlocks(halfCell);
  }
}
`;

/** Spreads each slip as it is, to see what comes back. */
export const trialWgsl = wgsl({ imports: [forcedWgsl, stencilWgsl, spreadWgsl], needs: ["crowds"] })`
fn run(index: u32) {
  if (index >= stage.markerCount || forced[index].isPresent == 0u) {
    return;
  }
  let marker = forced[index];
  for (var component = 0; component < DIMENSIONS; component++) {
    let stencil = stencilIn(component, marker.position, marker.halfCell);
    for (var row = 0; row < stencilRows(touchesGrid(stencil)); row++) {
      addToRow(rowNodes(stencil, row), amountsOf(rowWeights(stencil, row), marker.share, marker.slip[component] * slipScale()));
    }
  }
  let stencil = stencilIn(DIMENSIONS, marker.position, marker.halfCell);
  for (var row = 0; row < stencilRows(stage.findsCrowding == 1u && touchesGrid(stencil)); row++) {
    let nodes = rowNodes(stencil, row);
    let amounts = amountsOf(rowWeights(stencil, row), marker.share, marker.slip[CROWDING] * CROWDING_SCALE);
    addToCrowds(nodes.x, amounts.x);
    addToCrowds(nodes.y, amounts.y);
    addToCrowds(nodes.z, amounts.z);
  }
}
`;

/** Reads back what all markers have spread, and begins the sums of the fit. */
export const responseWgsl = wgsl({
  imports: [forcedWgsl, massWeightsWgsl, sumScalesWgsl, fitTermsWgsl],
  needs: ["sums", "crowds"],
})`
fn interpolateSums(stencil: Stencil) -> f32 {
  var sum = 0.0;
  for (var row = 0; row < stencilRows(touchesGrid(stencil)); row++) {
    let nodes = rowNodes(stencil, row);
    sum += dot(rowMasses(stencil, row), vec3f(vec3i(sums(nodes.x), sums(nodes.y), sums(nodes.z))));
  }
  return sum / slipScale() / meanDensity(stencil);
}

fn interpolateCrowds(stencil: Stencil) -> f32 {
  var sum = 0.0;
  for (var row = 0; row < stencilRows(touchesGrid(stencil)); row++) {
    let nodes = rowNodes(stencil, row);
    sum += dot(rowWeights(stencil, row), vec3f(vec3i(crowds(nodes.x), crowds(nodes.y), crowds(nodes.z))));
  }
  return sum / CROWDING_SCALE;
}

fn respond(index: u32) -> vec3f {
  let position = forced[index].position;
  let halfCell = forced[index].halfCell;
  let isPresent = forced[index].isPresent == 1u;
  var whole = vec3f();
  for (var component = 0; component < select(0, DIMENSIONS, isPresent); component++) {
    whole[component] = interpolateSums(stencilIn(component, position, halfCell));
  }
  var crowding = 0.0;
  if (stage.findsCrowding == 0u) {
    crowding = forced[index].response[CROWDING];
  } else if (isPresent) {
    crowding = interpolateCrowds(stencilIn(DIMENSIONS, position, halfCell));
  }
  let response = forcedPart(index, whole);
  forced[index].response = vec4f(response, crowding);
  return response;
}

fn run(group: u32, lane: u32) {
  let index = group * WORKGROUP_SIZE + lane;
  var terms = FitTerms();
  if (index < stage.markerCount) {
    terms = fitTermsOf(index, respond(index));
  }
  sumFitTerms(group, lane, terms);
}
`;

/** Spreads the corrected slips in place of the trial. */
export const correctionWgsl = wgsl({
  imports: [stencilWgsl, gainWgsl, swellingWgsl, storageWgsl, spreadWgsl],
  needs: ["markers", "bodies", "corrections", "impulses"],
})`
// Returns all that the nodes get, in the sums' units.
fn replaceTrial(stencil: Stencil, share: f32, trial: f32, wanted: f32, isPermeable: bool) -> f32 {
  var total = 0.0;
  for (var row = 0; row < stencilRows(touchesGrid(stencil)); row++) {
    let weights = rowWeights(stencil, row);
    let amounts = amountsOf(weights, share, wanted * slipScale());
    addToRow(rowNodes(stencil, row), amounts - amountsOf(weights, share, trial * slipScale()));
    // A very permeable marker's amounts round to nothing, and its body must still feel the drag.
    total += dot(select(vec3f(amounts), weights * (share * wanted * slipScale()), isPermeable), vec3f(1.0));
  }
  return total;
}

fn nextStoredForce(marker: Forced, gains: vec3f) -> vec3f {
  let left = marker.slip.xyz - gains * marker.response.xyz;
  let added = ${float(INTEGRAL_GAIN)} * (left - stage.span * marker.storedForce) * stage.integrationRate;
  let isolation = 1.0 - smoothstep(${float(CROWDED[0])}, ${float(CROWDED[1])}, marker.response[CROWDING]);
  let kept = 1.0 - stage.trust + stage.trust * isolation * marker.storing * ${float(1 - LEAK)};
  return kept * marker.storedForce + isolation * marker.storing * added;
}

fn run(index: u32) {
  if (index >= stage.markerCount || forced[index].isPresent == 0u) {
    return;
  }
  let marker = forced[index];
  let body = markers[index].body;
  let catchUp = markers[index].catchUp;
  let isPermeable = bodies[body].permeability > 0.0;
  let gains = min(corrections[body].xyz, vec3f(largestGain(marker.response[CROWDING])));
  let wanted = gains * (marker.slip.xyz + (catchUp - swellingOf(index))) + marker.rubbing;
  var totals = vec3f();
  var isActive = vec3<bool>();
  for (var component = 0; component < DIMENSIONS; component++) {
    let stencil = stencilIn(component, marker.position, marker.halfCell);
    isActive[component] = touchesGrid(stencil);
    totals[component] = replaceTrial(stencil, marker.share, marker.slip[component], wanted[component], isPermeable);
  }
  if (storesForces()) {
    forced[index].storedForce = select(marker.storedForce, nextStoredForce(marker, gains), isActive);
  }
  let momentum = stage.persistence * marker.density * totals * cellVolume(cellOf(marker.halfCell)) / slipScale() + vec3f(isActive) * marker.given;
  impulses[index].momentum += momentum;
  impulses[index].angularMomentum += cross(marker.lever, momentum);
  impulses[index].work += dot(momentum, marker.velocity + catchUp);
  // A model's loads act once, however many passes the stage has.
  forced[index].rubbing = vec3f();
  forced[index].given = vec3f();
}
`;
