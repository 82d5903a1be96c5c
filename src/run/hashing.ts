import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { type Digests, digestsOfEach } from "../base/digest.js";
import { packaged } from "../base/package.js";
import { Warnings } from "../base/warnings.js";
import { findInputs } from "../capture/inputs.js";
import type { InputSummary } from "../capture/merge.js";
import type { RunInput } from "../judge/result.js";

/** Below this, a thread takes longer to start than the hashing does. */
const WORTH_A_THREAD = 50_000_000;
/** Above this, SHA-256 would hold the verdict up, by far on a processor without instructions for it. `pack` takes it. */
const MOST_HASHED = 250_000_000;

const keyOf = ({ path, bytes }: Pick<InputSummary, "path" | "bytes">): string => `${bytes} ${path}`;

/** Reads the inputs with `read`, and adds the digests of each that is a file. Large ones are read on another core meanwhile. */
export async function readAndHash(paths: readonly string[], read: () => Promise<InputSummary[]>): Promise<RunInput[]> {
  const found = await findInputs(paths, new Warnings());
  const files = found.flatMap(({ path, size }) => (size === undefined ? [] : { path: resolve(path), bytes: size }));
  const total = files.reduce((sum, { bytes }) => sum + bytes, 0);
  const job: Parameters<typeof digestsOfEach> = [files, total <= MOST_HASHED];
  const worker =
    total > WORTH_A_THREAD ? new Worker(packaged("dist/run/hash-thread.js"), { workerData: job }) : undefined;
  const hashed = worker
    ? new Promise<(Digests | undefined)[]>((done) =>
        worker.once("message", done).once("error", () => done(digestsOfEach(...job))),
      )
    : digestsOfEach(...job);
  try {
    const inputs = await read();
    const digests = await hashed;
    const byFile = new Map(files.map((file, index) => [keyOf(file), digests[index]]));
    return inputs.map((input) => ({ ...input, sha256: null, fingerprint: null, ...byFile.get(keyOf(input)) }));
  } finally {
    await worker?.terminate();
  }
}
