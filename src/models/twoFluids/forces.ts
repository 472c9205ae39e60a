import { readsField, writesField } from "../../gpu/field.js";
import { reads } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { createInterfaceShape, interfaceStruct, noCurvatureWgsl } from "./interfaceShape.js";
import { cellOfWgsl, densityWgsl, fractionWgsl, type TwoFluidFields } from "./mixture.js";

/** `viscousForce(component, cell)`: ∇·μ(∇u + ∇uᵀ). The harmonic mean of μ keeps the shear stress continuous. */
const viscousWgsl = wgsl({ needs: ["mixture", "velocity"], imports: [fractionWgsl] })`
fn viscosityOf(share: f32) -> f32 {
  let pair = mixture.viscosities;
  if (!isCut(share)) {
    return select(pair.y, pair.x, share > 0.0);
  }
  return pair.x * (pair.y / max(mix(pair.x, pair.y, share), 1e-30));
}

// The derivative of a component along an axis, between a node and the one before it.
fn derivative(component: i32, axis: i32, cell: vec3i) -> f32 {
  let node = nodeIndex(component, cell);
  return (velocity(node) - velocity(node - STRIDES[axis])) / SPACING[axis];
}

// On the low side, along an axis, of a node's cell.
fn stress(component: i32, axis: i32, cell: vec3i) -> f32 {
  let before = cell - axisVector(component);
  if (axis == component) {
    return 2.0 * viscosityOf(fractionAt(before)) * derivative(axis, axis, cell);
  }
  let side = axisVector(axis);
  let share = 0.25 * (fractionAt(cell) + fractionAt(before) + fractionAt(cell - side) + fractionAt(before - side));
  return viscosityOf(share) * (derivative(component, axis, cell) + derivative(axis, component, cell));
}

fn viscousForce(component: i32, cell: vec3i) -> f32 {
  var force = 0.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    force += (stress(component, axis, cell + axisVector(axis)) - stress(component, axis, cell)) / SPACING[axis];
  }
  return force;
}
`;

/**
 * `interfaceForce(component, cell)`: (σκ − Δρ g·(x − the node))∇c, for a point x of the interface.
 *
 * With ρg, the second term makes up gravity as it acts on a sharp interface. The sum differs only by the gradient of
 * ρg·x from the "reduced gravity" of Popinet (2018), but leaves the pressure continuous, so that it changes little as
 * the interface moves. ∇c is differenced as the pressure is, and so the two balance exactly at rest.
 */
const interfaceWgsl = wgsl({ needs: ["mixture", "shapes"], imports: [fractionWgsl, noCurvatureWgsl] })`
// A cell's curvature times its weight, and the weight. A cell that the interface barely cuts counts for little.
fn weightedCurvature(cell: vec3i) -> vec2f {
  let share = fractionAt(cell);
  let curvature = shapes[scalarIndex(cell)].curvature;
  return select(vec2f(curvature, 1.0) * (share * (1.0 - share) + 1e-6), vec2f(), curvature == NO_CURVATURE);
}

// Where neither cell has heights, their neighbours stand in. A drop too small for any has no tension.
fn nodeCurvature(cell: vec3i, before: vec3i) -> f32 {
  var sum = weightedCurvature(cell) + weightedCurvature(before);
  if (sum.y == 0.0) {
    let reach = vec3i(1, 1, i32(IS_3D));
    for (var z = before.z - reach.z; z <= cell.z + reach.z; z++) {
      for (var y = before.y - reach.y; y <= cell.y + reach.y; y++) {
        for (var x = before.x - reach.x; x <= cell.x + reach.x; x++) {
          sum += weightedCurvature(vec3i(x, y, z));
        }
      }
    }
  }
  return sum.x / max(sum.y, 1e-20);
}

fn interfaceForce(component: i32, cell: vec3i) -> f32 {
  let before = cell - axisVector(component);
  let shares = vec2f(fractionAt(before), fractionAt(cell));
  if (shares.x == shares.y) {
    return 0.0;
  }
  let halfCell = 0.5 * mixture.gravity[component] * SPACING[component];
  let potentials = vec2f(shapes[scalarIndex(before)].potential - halfCell, shapes[scalarIndex(cell)].potential + halfCell);
  let weights = shares * (1.0 - shares);
  var jump = (mixture.densities.y - mixture.densities.x) * dot(weights, potentials) / max(weights.x + weights.y, 1e-20);
  if (mixture.tension > 0.0) {
    jump += mixture.tension * nodeCurvature(cell, before);
  }
  return jump * (shares.y - shares.x) / SPACING[component];
}
`;

/**
 * `carriedAcceleration(component, cell)`: −½Δt (u·∇)a, with a = g − ∇p/ρ from the last substep. The sweeps carry the velocity
 * as if nothing acted on it meanwhile, which would drain energy at the rate ρΔt|a|²/2. It is left out where the density
 * varies, since a jumps there.
 */
const carriedWgsl = wgsl({ needs: ["stage", "pressure", "velocity"], imports: [cellOfWgsl, densityWgsl] })`
fn pressureGradient(component: i32, cell: vec3i) -> f32 {
  return (pressure[scalarIndex(cell)] - pressure[scalarIndex(cell - axisVector(component))]) / SPACING[component];
}

fn lastAcceleration(component: i32, cell: vec3i, density: f32) -> f32 {
  return select(mixture.gravity[component] - pressureGradient(component, cell) / density, 0.0, isOnBox(component, cell));
}

fn carriedAcceleration(component: i32, cell: vec3i, density: f32) -> f32 {
  let before = cell - axisVector(component);
  var sum = 0.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    let side = axisVector(axis);
    let around = vec2f(nodeDensity(component, cell - side), nodeDensity(component, cell + side));
    if (any(abs(around - density) > vec2f(1e-5 * density))) {
      return 0.0;
    }
    let speed = 0.25 * (velocity(nodeIndex(axis, cell)) + velocity(nodeIndex(axis, before))
      + velocity(nodeIndex(axis, cell + side)) + velocity(nodeIndex(axis, before + side)));
    let rise = lastAcceleration(component, cell + side, density) - lastAcceleration(component, cell - side, density);
    sum += speed * rise / (2.0 * SPACING[axis]);
  }
  return -0.5 * stage.span * sum;
}
`;

const ACCELERATE = /* wgsl */ `
// A node this solid was closed in the last substep too, so nothing flows into it, and only viscosity acts on it.
const DEEP_SOLIDITY = vec2f(0.85, 0.95);

// A partly closed face loses its slip at a rate of these times ν/h², |slip|/h and √(g/h), times its closed share over its open one.
const FRICTION = vec3f(6.0, 0.5, 0.1);

// Sets a node's velocity, and returns the impulse on the closed part of its cell, less that part's weight.
fn accelerate(component: i32, cell: vec3i) -> f32 {
  let node = nodeIndex(component, cell);
  let density = nodeDensity(component, cell);
  let viscous = stage.span * viscousForce(component, cell);
  let driving = stage.span * (density * mixture.gravity[component] - pressureGradient(component, cell));
  let closed = closedShare(component, cell);
  let pushed = mobility(density, closed) * (driving + stage.span * interfaceForce(component, cell));
  let free = predicted(node) + stage.kick[component] + viscous / density;
  if (closed == 0.0) {
    setPredicted(node, free + pushed + f32(!hasOwner(cell)) * stage.span * carriedAcceleration(component, cell, density));
    return 0.0;
  }
  let wall = wallVelocity(component, cell, cell);
  let slip = free - (wall.x - wall.y);
  let viscosity = viscosityOf(0.5 * (fractionAt(cell) + fractionAt(cell - axisVector(component))));
  let rate = dot(FRICTION, vec3f(viscosity / density, abs(slip), sqrt(length(mixture.gravity))));
  let open = 1.0 - closed;
  let kept = min(open / max(open + stage.span * rate * closed, 1e-20), 4.0 * open);
  setPredicted(node, wall.x + kept * slip - open * wall.y + pushed);
  let depth = smoothstep(DEEP_SOLIDITY.x, DEEP_SOLIDITY.y, nodeSolidity(component, cell));
  return closed * driving + mix((1.0 - kept) * density * slip, viscous, depth);
}

fn run(index: u32) {
  let cell = cellOf(index);
  for (var component = 0; component < DIMENSIONS && index < CELL_COUNT; component++) {
    var impulse = 0.0;
    if (!isOnBox(component, cell)) {
      impulse = accelerate(component, cell);
    }
    if (hasOwner(cell)) {
      let displaced = displacingShare(cell) * densityOf(fraction[index]);
      setReceived(historyIndex(component, cell), impulse - stage.span * displaced * mixture.gravity[component]);
    }
  }
}
`;

/**
 * Adds gravity, surface tension, viscosity and the last pressure to `predicted`, at the new interface, and blends it to
 * θu + (1 − θ)w on a face with the open share θ and the wall's velocity w.
 *
 * It leaves in `history` what each node gives its body: (1 − θ)(ρ(u − w) + Δt(ρg − ∇p)), with w as the substep began, and
 * Archimedes' force on the solid's true share. So a wall that the grid has thickened or rounded displaces the right volume.
 */
export function createForces(shared: TwoFluidFields): () => void {
  const { fields, fraction, mixture, solids, pressure, scratch: shapes } = shared;
  const { gpu, grid } = fields;
  const findShapes = createInterfaceShape(shared);
  const accelerate = gpu.kernel({
    label: "two-fluid forces",
    bindings: {
      stage: fields.stages.current,
      mixture,
      ...solids.motion,
      fraction: reads(fraction, "f32"),
      shapes: reads(shapes, interfaceStruct),
      pressure: reads(pressure, "f32"),
      ...readsField("velocity", fields.velocity, "f32"),
      ...writesField("predicted", fields.predicted, "f32"),
      ...writesField("received", fields.history, "f32"),
    },
    imports: [gridWgsl(grid), viscousWgsl, interfaceWgsl, carriedWgsl],
    code: ACCELERATE,
  });
  return () => {
    findShapes.dispatch(grid.cellCount);
    accelerate.dispatch(grid.cellCount);
  };
}
