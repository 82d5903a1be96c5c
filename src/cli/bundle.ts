import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import type { Helper } from "../capture/helper.js";

/**
 * The command line and its libraries as one file, with V8's bytecode beside it. Finding and compiling their 500 modules
 * would take longer than judging half a gigabyte. Another version of Node.js refuses the bytecode, and compiles the file.
 */
export const BUNDLE = fileURLToPath(new URL("../bundle/certsheet.cjs", import.meta.url));
const BYTECODE = `${BUNDLE}.cache`;

const require = createRequire(BUNDLE);

/** What commands/index.ts exports. */
export interface Program {
  main(argv: string[], helper?: Helper): Promise<void>;
}

/** `saveBytecode` saves that of all that has run by then. */
export function loadBundle(): Program & { saveBytecode(): void } {
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE, cachedData });
  const module = { exports: {} as Program };
  // The file is one function expression, which scripts/bundle.js wraps it in.
  script.runInThisContext()(module.exports, require, module, BUNDLE, dirname(BUNDLE));
  return { ...asBundle(module.exports), saveBytecode: () => writeFileSync(BYTECODE, script.createCachedData()) };
}

/** oclif requires the bundle's path for the commands, and gets this program's. */
export function asBundle(program: Program): Program {
  require.cache[BUNDLE] = Object.assign(new Module(BUNDLE), { filename: BUNDLE, loaded: true, exports: program });
  return program;
}
