import path from "node:path";
import { createPages } from "./scripts/gallery.js";
import { root } from "./scripts/project.js";

/** The gallery: an index, and one page for each demo. */
export default function configure() {
  return {
    mode: "development",
    devtool: "cheap-source-map",
    context: root,
    entry: { frontPage: "./demos/gallery/frontPage.ts", demoPage: "./demos/gallery/demoPage.ts" },
    output: { path: path.join(root, "build", "gallery"), clean: { keep: /^docs/ } },
    resolve: {
      alias: {
        "babylon-immersed-fluid$": path.join(root, "plugin", "index.ts"),
        "babylon-immersed-fluid/gui$": path.join(root, "plugin", "gui", "index.ts"),
        "babylon-immersed-fluid/tissue$": path.join(root, "plugin", "tissue", "index.ts"),
        "babylon-immersed-fluid/video$": path.join(root, "plugin", "video", "index.ts"),
      },
      extensionAlias: { ".js": [".ts", ".js"] },
    },
    module: {
      rules: [
        { test: /\.css$/, type: "asset/resource" },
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
    plugins: createPages(),
    performance: { hints: false },
    stats: "errors-warnings",
    devServer: {
      host: "127.0.0.1",
      static: { directory: path.join(root, "build", "gallery", "docs"), publicPath: "/docs", watch: false },
      hot: false,
    },
  };
}
