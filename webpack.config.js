import { readdirSync, existsSync } from "node:fs";
import path from "node:path";
import HtmlWebpackPlugin from "html-webpack-plugin";
import { root } from "./scripts/project.js";

const frontDemo = "tank";

function findDemos(folder) {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  const names = files.filter((file) => /(?<!\.d)\.ts$/.test(file)).map((file) => path.basename(file, ".ts"));
  if (names.length === 0) throw new Error(`There is no demo to build: ${folder} holds no .ts file.`);
  return names;
}

/** One page for each demos/<name>.ts. `--env demos=<folder>` takes them from another folder. */
export default function configure(env = {}) {
  const folder = path.resolve(root, env.demos ?? "demos");
  const demos = findDemos(folder);
  const page = (filename, demo) =>
    new HtmlWebpackPlugin({
      filename,
      template: path.join(folder, "page.html"),
      templateParameters: { demo, demos },
      chunks: [demo],
    });

  return {
    mode: "development",
    devtool: "cheap-source-map",
    context: root,
    entry: Object.fromEntries(demos.map((demo) => [demo, path.join(folder, `${demo}.ts`)])),
    output: { path: path.join(root, "build", "demos"), clean: true },
    resolve: {
      alias: { "babylon-immersed-fluid$": path.join(root, "plugin", "index.ts") },
      extensionAlias: { ".js": [".ts", ".js"] },
    },
    module: {
      rules: [
        {
          test: /\.ts$/,
          loader: "ts-loader",
          options: {
            configFile: path.join(root, "tsconfig.json"),
            transpileOnly: true,
            compilerOptions: {
              module: "ESNext",
              moduleResolution: "Bundler",
              declaration: false,
              sourceMap: true,
            },
          },
        },
      ],
    },
    optimization: { runtimeChunk: "single", splitChunks: { chunks: "all" } },
    plugins: [
      ...demos.map((demo) => page(`${demo}.html`, demo)),
      page("index.html", demos.includes(frontDemo) ? frontDemo : demos[0]),
    ],
    stats: "errors-warnings",
    devServer: { host: "127.0.0.1", static: false, hot: false },
  };
}
