import { wgsl, type WgslModule } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";

/** Complex arithmetic on a `vec4f` that holds two numbers: real parts in `xy`, imaginary parts in `zw`. */
export const complexWgsl = wgsl()`
fn timesI(value: vec4f) -> vec4f {
  return vec4f(-value.zw, value.xy);
}

fn rotate(value: vec4f, root: vec2f) -> vec4f {
  return value * root.x + timesI(value) * root.y;
}

fn multiply(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}
`;

/** Adds a statement, and returns the name of its value. */
type Emit = (expression: string) => string;

function smallestFactor(count: number): number {
  let factor = 2;
  while (count % factor !== 0) {
    factor++;
  }
  return factor;
}

/** `value` times exp(-2πi·turns). */
function twiddle(value: string, turns: number, emit: Emit): string {
  if (turns === 0) {
    return value;
  }
  if (turns === 0.25) {
    return emit(`-timesI(${value})`);
  }
  const angle = -2 * Math.PI * turns;
  return emit(`rotate(${value}, vec2f(${float(Math.cos(angle))}, ${float(Math.sin(angle))}))`);
}

/** A transform of odd length, which shares the work of outputs k and n − k. */
function oddTransform(inputs: string[], emit: Emit): string[] {
  const count = inputs.length;
  const lower = inputs.slice(1, (count + 1) / 2);
  const sums = lower.map((input, j) => emit(`${input} + ${inputs[count - 1 - j]}`));
  const differences = lower.map((input, j) => emit(`${input} - ${inputs[count - 1 - j]}`));
  const outputs = [emit([inputs[0], ...sums].join(" + "))];
  for (let k = 1; k <= lower.length; k++) {
    const weighted = (terms: string[], wave: (angle: number) => number): string =>
      terms.map((term, j) => `${term} * (${float(wave((2 * Math.PI * (j + 1) * k) / count))})`).join(" + ");
    const even = emit(`${inputs[0]} + ${weighted(sums, Math.cos)}`);
    const odd = emit(`timesI(${weighted(differences, Math.sin)})`);
    outputs[k] = emit(`${even} - ${odd}`);
    outputs[count - k] = emit(`${even} + ${odd}`);
  }
  return outputs;
}

/** Cooley–Tukey decimation in time. */
function transform(inputs: string[], emit: Emit): string[] {
  const count = inputs.length;
  if (count === 2) {
    return [emit(`${inputs[0]} + ${inputs[1]}`), emit(`${inputs[0]} - ${inputs[1]}`)];
  }
  const factor = smallestFactor(count);
  if (factor === count) {
    return oddTransform(inputs, emit);
  }
  const length = count / factor;
  const parts = Array.from({ length: factor }, (_, part) =>
    transform(
      inputs.filter((_input, index) => index % factor === part),
      emit,
    ),
  );
  const outputs: string[] = [];
  for (let k = 0; k < length; k++) {
    const turned = parts.map((part, index) => twiddle(part[k], (index * k) / count, emit));
    transform(turned, emit).forEach((output, index) => (outputs[k + index * length] = output));
  }
  return outputs;
}

/** `butterfly(x)`: the discrete Fourier transform of `radix` values, unrolled. */
export function butterflyWgsl(radix: number): WgslModule {
  const statements: string[] = [];
  const emit: Emit = (expression) => {
    const name = `t${statements.length}`;
    statements.push(`let ${name} = ${expression};`);
    return name;
  };
  const outputs = transform(
    Array.from({ length: radix }, (_, index) => `x[${index}]`),
    emit,
  );
  return wgsl({ imports: [complexWgsl] })`
alias Values = array<vec4f, ${radix}>;

fn butterfly(x: Values) -> Values {
  ${statements.join("\n  ")}
  return Values(${outputs.join(", ")});
}
`;
}
