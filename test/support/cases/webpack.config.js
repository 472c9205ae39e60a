import HtmlWebpackPlugin from "html-webpack-plugin";
import { root } from "../../../scripts/project.js";

/** The page that runs cases, from the script given as `--env entry=<file>`. */
export default function configure({ entry }) {
  return {
    mode: "development",
    devtool: false,
    context: root,
    entry,
    // Cases import the built package, as in Node; tsconfig.json would lead them to its sources.
    resolve: { tsconfig: false },
    plugins: [new HtmlWebpackPlugin({ title: "cases" })],
    stats: "errors-warnings",
  };
}
