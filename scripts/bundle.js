// Joins the compiled command line and its libraries into the files of dist/bundle.
import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import { BUNDLE } from "../dist/cli/bundle.js";

const OWN_URL = 'const bundleUrl = require("node:url").pathToFileURL(__filename).href;';

const options = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  define: { "import.meta.url": "bundleUrl" },
  logLevel: "warning",
};

// Each of these starts sooner from one CommonJS file than from its modules.
await build({
  ...options,
  entryPoints: { launch: "dist/cli/launch.js", "reading-thread": "dist/capture/reading-thread.js" },
  outdir: "dist/bundle",
  outExtension: { ".js": ".cjs" },
  banner: { js: `"use strict"; ${OWN_URL}` },
});

/** What exceljs loads for work that it is never given: zipping (see report/workbook/bytes.ts), CSV, and conditional formats. */
const idleInExceljs = {
  name: "idle-in-exceljs",
  setup(bundler) {
    bundler.onResolve({ filter: /^(jszip|uuid|\.\.\/csv\/csv)$/ }, ({ path }) => ({ path, namespace: "idle" }));
    bundler.onLoad({ filter: /./, namespace: "idle" }, () => ({ contents: "module.exports = class {};" }));
  },
};

const { outputFiles } = await build({
  ...options,
  entryPoints: ["dist/commands/index.js"],
  write: false,
  // Each megabyte costs start-up time.
  minify: true,
  plugins: [idleInExceljs],
  alias: { "readable-stream": "node:stream" },
  // oclif looks for these to run TypeScript, which is turned off.
  external: ["typescript"],
  banner: { js: `(function (exports, require, module, __filename, __dirname) { "use strict"; ${OWN_URL}` },
  footer: { js: "})" },
});

// ASCII loads fastest, and esbuild leaves other characters in regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(BUNDLE, outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
