/** A piece of WGSL, with all that it depends on. */
export interface WgslModule {
  readonly code: string;
  /** Modules whose declarations it uses. A shader includes each once. */
  readonly imports?: readonly WgslModule[];
  /** What only the shader can give it: bindings by name, and what another module `provides`, such as `"grid"`. */
  readonly needs?: readonly string[];
  readonly provides?: readonly string[];
}

/** Makes a module of the template that follows. Only text and numbers can be put into it: other modules are imported. */
export function wgsl(dependencies: Omit<WgslModule, "code"> = {}) {
  return (raw: TemplateStringsArray, ...values: (string | number | boolean)[]): WgslModule => ({
    ...dependencies,
    code: String.raw({ raw }, ...values),
  });
}

/**
 * The text of a module after that of all its imports.
 * @param bound - the names of the shader's bindings
 * @throws if a need is not met, which the driver would report only when it compiles, and by line number
 */
export function link(label: string, main: WgslModule, bound: readonly string[] = []): string {
  const modules = new Set<WgslModule>();
  (function include(module: WgslModule): void {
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
