import ts from "typescript";

/**
 * Takes the comments and the indentation out of the templates that are marked as WGSL, where no minifier can see
 * them. Lines stay apart, since Babylon reads a material's declarations line by line.
 */
export function stripWgsl(code) {
  const pieces = [];
  const file = ts.createSourceFile("code.js", code, ts.ScriptTarget.Latest);
  (function visit(node) {
    if (ts.isTemplateLiteral(node) && /\/\* wgsl \*\/\s*$/.test(code.slice(node.pos, node.getStart(file)))) {
      pieces.push(...(node.head ? [node.head, ...node.templateSpans.map(({ literal }) => literal)] : [node]));
    }
    ts.forEachChild(node, visit);
  })(file);
  return pieces
    .sort((a, b) => b.end - a.end)
    .reduce((text, piece) => {
      const start = piece.getStart(file);
      // A comment that runs on into a placeholder has no line end in its piece, and stays.
      const stripped = text
        .slice(start, piece.end)
        .replace(/ *\/\/.*(?=\n)/g, "")
        .replace(/\n\s+/g, "\n");
      return text.slice(0, start) + stripped + text.slice(piece.end);
    }, code);
}
