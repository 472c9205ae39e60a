import { wgsl } from "../../gpu/module.js";

export const directionWgsl = wgsl()`
// A unit vector, or zero.
fn direction(vector: vec3f) -> vec3f {
  return vector / max(length(vector), 1e-18);
}
`;

export const tensorWgsl = wgsl()`
const IDENTITY = mat3x3f(1, 0, 0, 0, 1, 0, 0, 0, 1);

fn outer(a: vec3f, b: vec3f) -> mat3x3f {
  return mat3x3f(a * b.x, a * b.y, a * b.z);
}

fn contract(a: mat3x3f, b: mat3x3f) -> f32 {
  return dot(a[0], b[0]) + dot(a[1], b[1]) + dot(a[2], b[2]);
}
`;
