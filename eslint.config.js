import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { root } from "./scripts/project.js";

/** The only files that may touch an underscore member of Babylon or Havok. */
const adapters = [
  "src/gpu/babylonInternals.ts",
  "plugin/sceneInternals.ts",
  "plugin/havok/havokInternals.ts",
  "plugin/havok/bodyAccess.ts",
];

const folders = (names) => `^(\\.\\./)+(${names.join("|")})(/|$)`;
const oneWay = "Imports run one way: demos → plugin → src.";
const libraryBans = [
  { regex: "^babylon-immersed-fluid", message: "The package reaches its own files by relative paths." },
  { regex: "^@babylonjs/core(/(index|pure)(\\.js)?)?$", message: "Import Babylon by deep paths." },
];
const bannedImports = {
  src: [
    ...libraryBans,
    { regex: folders(["plugin", "demos", "dist", "test", "scripts"]), message: oneWay },
    {
      regex: "^@babylonjs/(havok|core/(scene|Physics/|Meshes/(?!WebGPU/)))",
      message: "The numerics know no Scene, mesh or physics; that belongs in plugin/.",
    },
  ],
  plugin: [...libraryBans, { regex: folders(["demos", "dist", "test", "scripts"]), message: oneWay }],
  demos: [
    {
      regex: folders(["src", "plugin", "dist", "test", "scripts"]),
      message: 'Demos use the public entry alone: "babylon-immersed-fluid".',
    },
  ],
};

const underscoreDeclarations = {
  selector: [
    ":matches(PropertyDefinition, MethodDefinition, TSAbstractPropertyDefinition, TSAbstractMethodDefinition)[key.name=/^_/]",
    "TSParameterProperty > Identifier[name=/^_/]",
    "TSParameterProperty > AssignmentPattern[left.name=/^_/]",
  ].join(", "),
  message: "Our own members carry no underscore; it marks Babylon's internals.",
};
const underscoreUses = {
  selector: [
    "MemberExpression[computed=false][property.name=/^_/]",
    "MemberExpression[property.value=/^_/]",
    "ObjectPattern > Property[key.name=/^_/]",
  ].join(", "),
  message: `Underscore members are Babylon's internals. Reach them through ${adapters.join(", ")}.`,
};

/** `no-restricted-imports` sees neither `import()` calls nor `import()` types. */
function asDynamicImportBan({ regex, message }) {
  const pattern = regex.replaceAll("/", "\\x2F");
  return { selector: `:matches(ImportExpression, TSImportType)[source.value=/${pattern}/]`, message };
}

function layerRules([layer, bans]) {
  const syntax = ["error", ...bans.map(asDynamicImportBan), underscoreDeclarations];
  const files = [`${layer}/**/*.ts`];
  return [
    {
      files,
      rules: { "no-restricted-imports": ["error", { patterns: bans }], "no-restricted-syntax": syntax },
    },
    { files, ignores: adapters, rules: { "no-restricted-syntax": [...syntax, underscoreUses] } },
  ];
}

export default defineConfig(
  globalIgnores(["dist", "bundle", "build", ".cache"]),
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["**/*.js"], languageOptions: { globals: globals.nodeBuiltin } },
  { files: ["test/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["test/**/*.test.js"], languageOptions: { globals: globals.jest } },
  {
    files: ["{src,plugin,demos}/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: root } },
    rules: {
      // Kernels and messages are templates that take numbers.
      "@typescript-eslint/restrict-template-expressions": [
        "error",
        { allowAny: false, allowNullish: false, allowRegExp: false },
      ],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    },
  },
  Object.entries(bannedImports).flatMap(layerRules),
);
