import { setFlagsFromString } from "node:v8";
import { WORTH_A_THREAD } from "../capture/helper.js";
import type { Report } from "./progress.js";

/**
 * Reads a large input with V8's optimising compiler held back. Where WebAssembly does the work on two threads, the
 * compiler's own threads would take more from them than its inlining gives back. The flags hold for the whole process,
 * so the library never sets them. No result depends on them.
 */
export async function sparingTheCompiler<T>(report: Report, read: (report: Report) => Promise<T>): Promise<T> {
  let spared = false;
  const outcome = await read((progress) => {
    if (!spared && (progress.bytesTotal ?? 0) > WORTH_A_THREAD) {
      spared = true;
      setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
    }
    return report(progress);
  });
  // The outputs are written before it could finish with any of their code.
  if (spared) setFlagsFromString("--no-opt");
  return outcome;
}
