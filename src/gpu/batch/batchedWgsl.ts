import { GROUPS_PER_ROW } from "../shader.js";

/** The most volumes in a batch. One uniform of 256 bytes for each then fits the least limit of WebGPU. */
export const MOST_MEMBERS = 64;

/** How the members' memories for one binding lie in their shared buffer. */
export interface BindingLayout {
  /** Bytes from one member's to the next. */
  readonly stride: number;
  /** The elements in a member's array. A uniform has none. */
  readonly length: number;
}

const VARIABLE = /^@group\(0\) @binding\(\d+\) var<([^>]+)> (\w+): (.+);$/gm;
const TOKEN = /@?\w+|\S/g;

/** The slots of the bindings whose length a shader asks for. */
export function findMeasuredSlots(source: string): number[] {
  return [...source.matchAll(VARIABLE)].flatMap(([, , name], slot) =>
    source.includes(`arrayLength(&${name})`) ? [slot] : [],
  );
}

/**
 * Gives each function the parameter `member`, and makes each use of a binding reach that member's part of it. It is a
 * parameter since WGSL takes a global variable to differ among invocations, and then refuses barriers that depend on it.
 */
function threadMember(code: string, bindings: ReadonlySet<string>): string {
  const functions = new Set([...code.matchAll(/\bfn (\w+)/g)].map(([, name]) => name));
  const tokens = code.match(TOKEN) ?? [];
  /** The local names in each open block. They hide a binding from the end of their statement, or their function's head. */
  const blocks = [new Set<string>()];
  let declared: string[] = [];
  let index = -1;
  return code.replace(TOKEN, (token) => {
    const [before, after] = [tokens[index++], tokens[index + 1]];
    if (token === "{") {
      blocks.push(new Set());
    } else if (token === "}") {
      blocks.pop();
      declared = [];
    }
    if (token === "{" || token === ";") {
      declared.splice(0).forEach((name) => blocks[blocks.length - 1].add(name));
    } else if (token === "(" && functions.has(before)) {
      return tokens[index - 2] === "fn" ? "(batchMember: u32, " : "(batchMember, ";
    } else if (bindings.has(token) && before !== ".") {
      if (after === ":" || ["let", "var", "const"].includes(before)) {
        declared.push(token);
      } else if (!blocks.some((names) => names.has(token))) {
        return `${token}OfMembers[batchMember].own`;
      }
    }
    return token;
  });
}

/**
 * A kernel's shader for all the members of a batch, which lie along z. Each binding becomes an array over the members,
 * and one more gives the workgroups of each. An index past a member's own array never reaches another's.
 */
export function batchedWgsl(source: string, layouts: readonly BindingLayout[], members: number): string {
  const variables = [...source.matchAll(VARIABLE)];
  const declarations = variables.map(([, addressSpace, name, type], slot) => {
    const { stride, length } = layouts[slot];
    const isUniform = addressSpace === "uniform";
    const own = isUniform ? type : type.replace(/>$/, `, ${length}>`);
    const all = `array<${name}OfMember${isUniform ? `, ${members}` : ""}>`;
    return `struct ${name}OfMember { @size(${stride}) own: ${own} }
@group(0) @binding(${slot}) var<${addressSpace}> ${name}OfMembers: ${all};`;
  });
  const code = variables
    .reduce(
      (text, [line, , name], slot) =>
        text.replace(line, "").replaceAll(`arrayLength(&${name})`, `${layouts[slot].length}u`),
      source.slice(0, source.indexOf("@compute")),
    )
    .replace(/\/\/.*/g, "");
  return /* wgsl */ `${source.slice(0, source.indexOf("\n"))}
${declarations.join("\n")}
@group(0) @binding(${variables.length}) var<uniform> groupsOfMembers: array<vec4u, ${MOST_MEMBERS / 4}>;
${threadMember(code, new Set(variables.map(([, , name]) => name)))}
@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let group = id.x + id.y * ${GROUPS_PER_ROW}u;
  if (group < groupsOfMembers[id.z / 4u][id.z % 4u]) {
    start(id.z, group, lane);
  }
}
`;
}
