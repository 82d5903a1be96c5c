import { readFileSync } from "node:fs";
import { UserError } from "../../../base/errors.js";
import { packaged } from "../../../base/package.js";
import { APPENDED_LENGTH, FIXED_LENGTH } from "../layouts.js";

/** An address in the kernel's memory. */
export type Pointer = number;
/** WebAssembly has no booleans. */
type Flag = 0 | 1;
type Global = { readonly value: number };

/** What assembly/index.ts exports, where each is described. */
interface Exports extends Record<"OUTCOME" | "LENGTHS" | "DATAGRAM" | "INPUT" | "RUN" | "starved", Global> {
  memory: { buffer: ArrayBuffer };
  createLane(line: number): Pointer;
  slotsOf(lane: Pointer): Pointer;
  route(address: number, port: number, source: number, site: number, stream: number, lane: Pointer): void;
  skim(from: number, to: number): number;
  offer(address: number, port: number, source: number, length: number, time: number): Flag;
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

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

let compiled: object | undefined;

/** One run's instance of the WebAssembly that the build makes from assembly/. */
export class Kernel {
  readonly exports: Exports;
  /** The files that marks name, by number. */
  readonly files: string[] = [];
  private allBytes: Buffer = Buffer.alloc(0);
  private allDoubles = new Float64Array(0);

  /** `audited` is told of a line that has had every zero quote that it was owed. */
  constructor(audited: (line: number) => void) {
    compiled ??= new WebAssembly.Module(readFileSync(packaged("dist/protocols/opra/kernel/kernel.wasm")));
    this.exports = new WebAssembly.Instance(compiled, { host: { audited, exhausted } }).exports;
    this.bytes.set([...FIXED_LENGTH, ...APPENDED_LENGTH], this.exports.LENGTHS.value);
  }

  /** Ask again after any call: memory that grows leaves its views empty. */
  get bytes(): Buffer {
    if (this.allBytes.length === 0) this.allBytes = Buffer.from(this.exports.memory.buffer);
    return this.allBytes;
  }

  /** Likewise. */
  get doubles(): Float64Array {
    if (this.allDoubles.length === 0) this.allDoubles = new Float64Array(this.exports.memory.buffer);
    return this.allDoubles;
  }
}

function exhausted(): never {
  throw new UserError(
    "the input's series pass the limit of 3 GB in all, or 20 million on a line; judge it in shares, with --lines",
  );
}
