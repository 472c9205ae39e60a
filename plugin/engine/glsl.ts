// The views' materials are written once, in Babylon's WGSL, and get their GLSL from here. That takes only the part of WGSL
// that is GLSL in other words:
// - every `let`, `var` and `const` states its type, and a function comes before its callers;
// - whole numbers are not mixed with floats, and `select` has a scalar condition;
// - an attribute and a varying do not share a name.

const PRELUDE = `precision highp float;
precision highp int;
#define saturate(x) clamp(x, 0.0, 1.0)
#define select(no, yes, condition) ((condition) ? (yes) : (no))
`;

const WORDS: Partial<Record<string, string>> = {
  f32: "float",
  i32: "int",
  u32: "uint",
  vec2f: "vec2",
  vec3f: "vec3",
  vec4f: "vec4",
  vec2i: "ivec2",
  vec3i: "ivec3",
  mat3x3f: "mat3",
  mat4x4f: "mat4",
  dpdx: "dFdx",
  dpdy: "dFdy",
  textureLoad: "texelFetch",
};

const REWRITES: readonly (readonly [RegExp, string])[] = [
  [/@\w+\s+fn main\(.*?\) -> \w+/g, "void main()"],
  [/fn (\w+)\((.*?)\) -> (\w+)/g, "$3 $1($2)"],
  [/fn (\w+)/g, "void $1"],
  [/var \w+: sampler;/g, ""],
  [/var (\w+): texture_(\d)d<f32>/g, "uniform highp sampler$2D $1"],
  [/textureSampleLevel\((\w+), \w+,/g, "textureLod($1,"],
  [/(\w+): array<(\w+), (\d+)>/g, "$2 $1[$3]"],
  [/\b(?:let|var) (\w+:)/g, "$1"],
  [/(\w+): (\w+)/g, "$2 $1"],
  [/\b(vec\df)\(\)/g, "$1(0.0)"],
  [/vertexInputs\.vertexIndex/g, "uint(gl_VertexID)"],
  [/vertexOutputs\.position/g, "gl_Position"],
  [/fragmentInputs\.position/g, "gl_FragCoord"],
  [/fragmentOutputs\.color/g, "gl_FragColor"],
  [/fragmentOutputs\.fragDepth/g, "gl_FragDepthEXT"],
  [/\b(?:vertexInputs|vertexOutputs|fragmentInputs|uniforms)\./g, ""],
];

/** GLSL for WebGL 2, in the form that Babylon takes. */
export function toGlsl(wgsl: string): string {
  const code = wgsl.replace(/\/\/.*/g, "");
  const untyped = /\b(?:let|var|const) \w+ =/.exec(code);
  if (untyped) {
    throw new TypeError(`A material's WGSL has "${untyped[0]}". State its type.`);
  }
  const rewritten = REWRITES.reduce(
    (text, [pattern, replacement]) => text.replace(pattern, replacement),
    code,
  );
  return PRELUDE + rewritten.replace(/\w+/g, (word) => WORDS[word] ?? word);
}
