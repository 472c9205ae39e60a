import ts from "typescript";

/**
 * Takes the comments and the indentation out of the templates that are tagged or marked as WGSL, where no minifier can see
 * them. Lines stay apart, since Babylon reads a material's declarations line by line.
 */
export function stripWgsl(code) {
  const pieces = [];
  const file = ts.createSourceFile("code.js", code, ts.ScriptTarget.Latest);
  (function visit(node, parent) {
    const isTagged = ts.isTaggedTemplateExpression(parent) && parent.tag.expression?.text === "wgsl";
    const isMarked = () => /\/\* wgsl \*\/\s*$/.test(code.slice(node.pos, node.getStart(file)));
    if (ts.isTemplateLiteral(node) && (isTagged || isMarked())) {
      pieces.push(...(node.head ? [node.head, ...node.templateSpans.map(({ literal }) => literal)] : [node]));
    }
    ts.forEachChild(node, (child) => visit(child, node));
  })(file, file);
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
