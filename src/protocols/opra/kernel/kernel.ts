import { readFileSync } from "node:fs";
import { UserError } from "../../../base/errors.js";
import { packaged } from "../../../base/package.js";
import { compileWasm, exportsOf, wasmMemory } from "../../../base/wasm.js";
import type { SieveExports } from "../../../capture/ring.js";
import { APPENDED_LENGTH, FIXED_LENGTH } from "../layouts.js";
import { Constant } from "./layout.js";

/** An address in the kernel's memory. */
export type Pointer = number;
/** WebAssembly has no booleans. */
type Flag = 0 | 1;
type Global = { readonly value: number };

/** What assembly/index.ts exports, where each is described. */
interface Exports extends SieveExports, Record<"OUTCOME" | "DATAGRAM" | "RUN", Global> {
  reserve(bytes: number): Pointer;
  createLane(line: number): Pointer;
  slotsOf(lane: Pointer): Pointer;
  blocksOf(lane: Pointer): Pointer;
  settledBefore(now: number): number;
  route(address: number, port: number, source: number, site: number, stream: number, lane: Pointer): void;
  skim(tray: Pointer, from: Pointer): number;
  skimAbreast(feeds: Pointer, count: number): void;
  offer(address: number, port: number, source: number, block: Pointer, length: number, time: number): Flag;
  takeQuote(
    lane: Pointer,
    root: number,
    contract: number,
    strike: number,
    code: number,
    zero: boolean,
    epoch: number,
    seq: number,
  ): Flag;
  countSeries(lane: Pointer): number;
  countUnanswered(lane: Pointer): number;
  setGapsOpen(lane: Pointer, open: boolean): void;
  beginDay(lane: Pointer, epoch: number): void;
  beginAudit(lane: Pointer, epoch: number): void;
  reportAudit(lane: Pointer): void;
  endAudit(lane: Pointer): void;
}

const modules: { kernel?: object; sieve?: object } = {};

export function compiled(name: keyof typeof modules): object {
  modules[name] ??= compileWasm(readFileSync(packaged(`dist/protocols/opra/kernel/${name}.wasm`)));
  return modules[name];
}

/** One run's instance of the WebAssembly that the build makes from assembly/. */
export class Kernel {
  readonly memory = wasmMemory();
  readonly exports: Exports;
  /** As far as the end of all that `reserve` has given. */
  bytes: Buffer = Buffer.from(this.memory.buffer);
  /** The files that marks name, by number. */
  readonly files: string[] = [];
  private readonly fileNumbers = new Map<string, number>();

  /** `audited` is told of a line that has had every zero quote that it was owed. */
  constructor(audited: (line: number) => void) {
    this.exports = exportsOf<Exports>(compiled("kernel"), this.memory, { audited, exhausted });
    this.bytes.set(FIXED_LENGTH, Constant.Lengths);
    this.bytes.set(APPENDED_LENGTH, Constant.Appendages);
    this.bytes.fill(0xff, Constant.Keep, Constant.Keep + 64);
    new Uint32Array(this.memory.buffer, Constant.Scales).set([100, 10, 1, 10, 100, 1000, 10_000, 100_000, 1000]);
  }

  reserve(bytes: number): Pointer {
    const at = this.exports.reserve(bytes) >>> 0;
    this.bytes = Buffer.from(this.memory.buffer);
    return at;
  }

  numberOf(file: string): number {
    const known = this.fileNumbers.get(file);
    if (known !== undefined) return known;
    this.fileNumbers.set(file, this.files.length);
    return this.files.push(file) - 1;
  }
}

function exhausted(): never {
  throw new UserError(
    "the input's series pass the limit of 3 GB in all, or 20 million on a line; judge it in shares, with --lines",
  );
}
