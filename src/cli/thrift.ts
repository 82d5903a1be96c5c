import { setFlagsFromString } from "node:v8";
import { SECOND } from "../base/time.js";

/** By V8's flag: the thrifty value, and V8's own. */
const FLAGS = {
  "semi-space-growth-factor": [1, 2],
  "max-inlined-bytecode-size-cumulative": [100, 920],
} as const;

/** The latest Node.js that is known to have them. V8 complains aloud of a flag that it lacks. */
const LATEST_NODE = 26;

/** By then, a run has shown that it will repay what V8 spends. */
const LONGEST = 3 * SECOND;

let timer: NodeJS.Timeout | undefined;

function set(which: 0 | 1): void {
  for (const [name, values] of Object.entries(FLAGS)) setFlagsFromString(`--${name}=${values[which]}`);
}

/**
 * For its first seconds, `work` has a young heap that does not grow, and a compiler that inlines little. Where
 * WebAssembly does the bulk on two threads, fresh pages and compiling cost more than they save. No result depends on
 * the flags. They hold for the whole process, so the library never sets them.
 */
export async function withThrift(work: () => Promise<void>): Promise<void> {
  if (Number.parseInt(process.versions.node, 10) > LATEST_NODE) return work();
  set(0);
  timer = setTimeout(endThrift, LONGEST).unref();
  await work().finally(endThrift);
}

/** Call as soon as it is known that JavaScript does the bulk. */
export function endThrift(): void {
  if (!timer) return;
  clearTimeout(timer);
  timer = undefined;
  set(1);
}
