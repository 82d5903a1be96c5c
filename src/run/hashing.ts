import { resolve } from "node:path";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { sha256OfFile } from "../base/digest.js";
import { Warnings } from "../base/warnings.js";
import { findInputs } from "../capture/inputs.js";
import type { InputSummary } from "../capture/merge.js";
import type { RunInput } from "../judge/result.js";

/** Below this, a thread takes longer to start than the hashing does. */
const WORTH_A_THREAD = 50_000_000;

type Job = { path: string; bytes: number }[];
const keyOf = (path: string, bytes: number): string => `${bytes} ${path}`;

async function hashAll(job: Job): Promise<Map<string, string | undefined>> {
  const digests = new Map<string, string | undefined>();
  // The reader reports a file that cannot be read, and one that goes missing later must not cost the run.
  for (const { path, bytes } of job)
    digests.set(keyOf(path, bytes), await sha256OfFile(path, bytes).catch(() => undefined));
  return digests;
}

/** Reads the inputs with `read`, and adds the SHA-256 of each that is a file. Large ones are hashed on another core meanwhile. */
export async function readAndHash(paths: readonly string[], read: () => Promise<InputSummary[]>): Promise<RunInput[]> {
  const found = await findInputs(paths, new Warnings());
  const job = found.flatMap(({ path, size }) => (size === undefined ? [] : { path: resolve(path), bytes: size }));
  const large = job.reduce((sum, { bytes }) => sum + bytes, 0) > WORTH_A_THREAD;
  const worker = large ? new Worker(new URL(import.meta.url), { workerData: { hashing: job } }) : undefined;
  const hashed = worker
    ? new Promise<Awaited<ReturnType<typeof hashAll>>>((done) =>
        worker.once("message", done).once("error", () => done(hashAll(job))),
      )
    : hashAll(job);
  try {
    const inputs = await read();
    const digests = await hashed;
    return inputs.map((input) => ({
      ...input,
      sha256: (input.path && digests.get(keyOf(input.path, input.bytes))) || null,
    }));
  } finally {
    await worker?.terminate();
  }
}

if (!isMainThread && workerData?.hashing) parentPort?.postMessage(await hashAll(workerData.hashing as Job));
