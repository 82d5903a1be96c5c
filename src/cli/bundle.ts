import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

/**
 * The command line and its libraries as one file, with V8's bytecode beside it. Finding and compiling their 500 modules
 * would take longer than judging a gigabyte. Another version of Node.js refuses the bytecode, and compiles the file.
 */
export const BUNDLE = fileURLToPath(new URL("../bundle/certsheet.cjs", import.meta.url));
const BYTECODE = `${BUNDLE}.cache`;

export interface Bundle {
  main(argv: string[], root: string): Promise<void>;
  /** Saves the bytecode of all that has run so far. */
  saveBytecode(): void;
}

export function loadBundle(): Bundle {
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE, cachedData });
  const require = createRequire(BUNDLE);
  const module = Object.assign(new Module(BUNDLE), { filename: BUNDLE, loaded: true });
  // The file is one function expression, which bin/bundle.js wraps it in.
  script.runInThisContext()(module.exports, require, module, BUNDLE, dirname(BUNDLE));
  // oclif requires the same path for the commands.
  require.cache[BUNDLE] = module;
  return { main: module.exports.main, saveBytecode: () => writeFileSync(BYTECODE, script.createCachedData()) };
}
