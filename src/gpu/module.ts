/** A piece of WGSL, with all that it depends on. */
export interface WgslModule {
  readonly code: string;
  /** Modules whose declarations it uses. A shader includes each once. */
  readonly imports?: readonly WgslModule[];
  /** What only the shader can give it: bindings by name, and what another module `provides`, such as `"grid"`. */
  readonly needs?: readonly string[];
  readonly provides?: readonly string[];
}

// TRANSITION: lets code that still joins strings include a module. It goes when the last such use does.
const legacyModules: WgslModule[] = [];
export function legacy<M extends WgslModule>(module: M): M {
  const id = legacyModules.push(module) - 1;
  return Object.defineProperty(module, "toString", { value: () => `\n/*import ${id}*/\n` });
}

/**
 * The text of a module after that of all its imports.
 * @param bound - the names of the shader's bindings
 * @throws if a need is not met, which the driver would report only when it compiles, and by line number
 */
export function link(label: string, main: WgslModule, bound: readonly string[] = []): string {
  const modules = new Set<WgslModule>();
  (function include(module: WgslModule): void {
    [...module.code.matchAll(/\/\*import (\d+)\*\//g)].forEach(([, id]) =>
      include(legacyModules[Number(id)]),
    ); // TRANSITION
    module.imports?.forEach(include);
    modules.add(module);
  })(main);
  const met = new Set([...bound, ...[...modules].flatMap(({ provides = [] }) => provides)]);
  const unmet = [...modules].flatMap(({ needs = [] }) => needs).find((need) => !met.has(need));
  if (unmet !== undefined) {
    throw new TypeError(`The shader "${label}" includes WGSL that needs "${unmet}". Bind or import it.`);
  }
  // Modules that a function makes are the same if their text is.
  return [...new Set([...modules].map(({ code }) => code))].join("\n");
}
