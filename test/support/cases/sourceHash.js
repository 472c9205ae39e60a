// A hash of all the code that can change a case's result.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { root } from "../../../scripts/project.js";

/** The members of a case that describe it, and that its run does not read. */
const DESCRIPTIONS = ["title", "kind", "setup", "source", "quick", "missNote", "pins"];
/** The dependencies whose versions can change a result. */
const ENGINES = ["@babylonjs/core", "@babylonjs/havok"];
const HASH_LENGTH = 12;

const hashOf = (parts) => createHash("sha256").update(JSON.stringify(parts)).digest("hex");
const hasMember = (object, name) => object.properties.some((member) => member.name?.text === name);

function isDescription({ parent, name }) {
  const isInCase =
    ts.isObjectLiteralExpression(parent) &&
    hasMember(parent, "title") &&
    (hasMember(parent, "run") || hasMember(parent, "kind"));
  return isInCase && DESCRIPTIONS.includes(name?.text);
}

/** The hash of a script's syntax tree, which has neither comments nor layout, and the files that it imports by path. */
function readScript(file) {
  const code = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  const script = ts.createSourceFile(file, code, ts.ScriptTarget.Latest, true);
  const outline = (node) => {
    const children = [];
    ts.forEachChild(node, (child) => void (isDescription(child) || children.push(outline(child))));
    // An operator before or after its operand is no child of the node.
    const text = ts.isToken(node) ? node.getText() : ts.tokenToString(node.operator);
    return [ts.SyntaxKind[node.kind], text, ...children];
  };
  const imports = ts
    .preProcessFile(code)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => path.resolve(path.dirname(file), fileName));
  return { hash: hashOf(outline(script)), imports };
}

/**
 * Returns a function that gives the hash for a case's file. It covers the compiled package, the versions of Babylon
 * and Havok, that file, and all that the file imports by path. It holds no path, so it is the same on every machine.
 */
export function createSourceHasher(project = root) {
  const scripts = new Map();
  const scriptAt = (file) => scripts.get(file) ?? scripts.set(file, readScript(file)).get(file);
  const hashesOf = (files) => [...files].map((file) => scriptAt(file).hash).sort();

  const dist = path.join(project, "dist");
  const compiled = readdirSync(dist, { recursive: true }).filter((file) => file.endsWith(".js"));
  const { packages } = JSON.parse(readFileSync(path.join(project, "package-lock.json"), "utf8"));
  const shared = hashOf([
    hashesOf(compiled.map((file) => path.join(dist, file))),
    ENGINES.map((name) => packages[`node_modules/${name}`].version),
  ]);

  return (caseFile) => {
    const files = new Set([caseFile]);
    for (const file of files) scriptAt(file).imports.forEach((imported) => files.add(imported));
    return hashOf([shared, hashesOf(files)]).slice(0, HASH_LENGTH);
  };
}
