import path from "node:path";
import webpack from "webpack";
import { root } from "./project.js";

/** The script-tag build, from dist/: the global `ImmersedFluid`, on those of `babylonjs` and `babylonjs-gui`. */
export default {
  mode: "production",
  context: root,
  entry: "./dist/plugin/script.js",
  output: {
    path: path.join(root, "bundle"),
    filename: "babylon-immersed-fluid.js",
    library: { name: "ImmersedFluid", type: "window" },
    clean: true,
  },
  externals: ({ request }, answer) =>
    answer(null, { core: "var BABYLON", gui: "var BABYLON.GUI" }[/^@babylonjs\/(\w+)/.exec(request)?.[1]]),
  resolve: { tsconfig: false },
  plugins: [new webpack.optimize.LimitChunkCountPlugin({ maxChunks: 1 })],
  performance: { hints: false },
  stats: "errors-warnings",
};
