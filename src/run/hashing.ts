import { resolve } from "node:path";
import { type Digests, digestsOf, type Sized } from "../base/digest.js";
import { Warnings } from "../base/warnings.js";
import type { ByteSource } from "../capture/byte-source.js";
import { Helper, MOST_HASHED, WORTH_A_THREAD } from "../capture/helper.js";
import { findInputs, type Input } from "../capture/inputs.js";
import type { InputSummary } from "../capture/merge.js";
import { ReadAhead } from "../capture/read-ahead.js";
import type { Sieve } from "../capture/ring.js";
import type { RunInput } from "../judge/result.js";

const keyOf = ({ path, bytes }: Sized): string => `${bytes} ${path}`;

/** Reads the inputs with `read`, and adds the digests of each that is a file. Those of more than `threadsAbove` bytes in all get help. */
export async function readAndHash(
  paths: readonly string[],
  read: (hashing: Hashing) => Promise<InputSummary[]>,
  threadsAbove = WORTH_A_THREAD,
): Promise<RunInput[]> {
  const found = await findInputs(paths, new Warnings());
  const files = new Set(found.map(({ path, size = -1 }) => keyOf({ path: resolve(path), bytes: size })));
  const total = found.reduce((sum, { size = 0 }) => sum + size, 0);
  const hashing = new Hashing(total <= MOST_HASHED, total > threadsAbove);
  try {
    const inputs: RunInput[] = [];
    for (const input of await read(hashing)) {
      const { path, bytes } = input;
      const known = path !== null && files.has(keyOf({ path, bytes }));
      const digests = known ? await hashing.digestsOf({ path, bytes }) : undefined;
      inputs.push({ ...input, sha256: null, fingerprint: null, ...digests });
    }
    return inputs;
  } finally {
    hashing.end();
  }
}

/** Takes the digests of a run's files on other threads, while they are being read. */
export class Hashing {
  private readonly begun = new Map<string, Promise<Digests | undefined>>();
  /** One reads ahead, and the other digests the files that this thread reads. */
  private reader: Helper | undefined;
  private digester: Helper | undefined;
  private ahead: ReadAhead | undefined;

  constructor(
    private readonly withSha256: boolean,
    private readonly threaded: boolean,
  ) {}

  /** The file is about to be read. Where a helper can read it for a sieve, this gives its bytes. */
  begin({ path, name, size }: Input, sieveOf: () => Sieve | undefined): ByteSource | undefined {
    if (!this.threaded || size === undefined) return undefined;
    const job = { file: { path: resolve(path), bytes: size }, withSha256: this.withSha256 };
    const sieve = this.ahead?.closed === false ? undefined : sieveOf();
    if (sieve) {
      this.reader ??= Helper.start();
      this.ahead = new ReadAhead(this.reader, job, sieve, name);
      this.begun.set(keyOf(job.file), this.ahead.digests);
      return this.ahead;
    }
    this.digester ??= Helper.start();
    this.begun.set(keyOf(job.file), this.digester.run(job));
    return undefined;
  }

  /** A file that cannot be read has none: one that goes missing once it has been judged must not cost the run. */
  async digestsOf(file: Sized): Promise<Digests | undefined> {
    return (await this.begun.get(keyOf(file))) ?? digestsOf(file, this.withSha256).catch(() => undefined);
  }

  end(): void {
    this.reader?.end();
    this.digester?.end();
  }
}
