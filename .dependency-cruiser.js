// The architecture, as rules. docs/architecture.md has the picture.

/** Folders that a scene uses only if it asks for them. */
const OPTIONAL = [
  "src/(terms|structure|tissue|transport|unbounded)/",
  "plugin/(soft|drivers|offsets|views|effects|measure|loads|files|formats|gaits|shapes|gui|node|tissue|video|volume)/",
].join("|");
/** The solver and the clock, with all that they stand on. */
const CORE = "^(src/(models|step|boundaries|pressure)|plugin/(clock|simulation|coupling|bodies))/";

/** For each entry but the root, the folders that are its alone. */
const ENTRIES = {
  gui: "^plugin/gui/",
  node: "^plugin/node/",
  tissue: "^(src/tissue|plugin/(tissue|formats))/",
  video: "^plugin/video/",
};

/** The build for a script tag is the root and the panel in one. */
const SCRIPT_TAG = "^plugin/script\\.ts$";

const rule = (name, comment, from, to, more) => ({ name, comment, severity: "error", from, to, ...more });

export default {
  forbidden: [
    rule("no-circle-of-files", "Move what both need into a file of its own.", {}, { circular: true }),
    rule(
      "no-circle-of-folders",
      "Move what both need into a lower folder.",
      {},
      { circular: true },
      { scope: "folder" },
    ),
    rule(
      "core-imports-no-optional-part",
      "Make it a Term or a Participant.",
      { path: CORE },
      { path: `^(${OPTIONAL})`, reachable: true },
    ),
    rule(
      "terms-are-apart",
      "Terms meet only in the flow model.",
      { path: "^src/terms/([^/]+)/" },
      { path: "^src/terms/", pathNot: "^src/terms/$1/" },
    ),
    ...Object.entries(ENTRIES).map(([entry, path]) =>
      rule(
        `entry-${entry}-is-apart`,
        "No entry reaches into another.",
        { pathNot: [path, SCRIPT_TAG] },
        { path },
      ),
    ),
    rule(
      "no-unresolved-import",
      "The other rules cannot see through it.",
      {},
      { path: "^\\.", couldNotResolve: true },
    ),
  ],
  options: {
    exclude: "node_modules",
    // Imports of types count too.
    tsPreCompilationDeps: true,
  },
};
