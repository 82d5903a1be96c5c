// Joins the compiled command line and its libraries into the one file that src/cli/bundle.ts loads.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";
import { BUNDLE } from "../dist/cli/bundle.js";

const { outputFiles } = await build({
  entryPoints: ["dist/commands/index.js"],
  write: false,
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  // Each megabyte costs start-up time.
  minify: true,
  // oclif looks for these to run TypeScript, which is turned off.
  external: ["typescript"],
  define: { "import.meta.url": "bundleUrl" },
  banner: {
    js: '(function (exports, require, module, __filename, __dirname) { "use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;',
  },
  footer: { js: "})" },
  logLevel: "warning",
});

// A thread starts sooner from one CommonJS file than from its modules.
await build({
  entryPoints: ["dist/capture/reading-thread.js"],
  outfile: "dist/bundle/reading-thread.cjs",
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
});

// ASCII loads fastest, and esbuild leaves other characters in regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
mkdirSync(dirname(BUNDLE), { recursive: true });
writeFileSync(BUNDLE, outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
