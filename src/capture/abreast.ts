import type { Millis } from "../base/time.js";
import type { Reader } from "./reader.js";
import type { Records } from "./records.js";

/** How many inputs are skimmed at once. */
export const MOST_ABREAST = 16;
/** A try that takes fewer frames than this costs more than it saves. */
const WORTH_A_TRY = 8;
const LONGEST_REST = 32;

/**
 * Is given two or more inputs in time order, with `next` the time of each one's first record, and one `until` for all.
 * It takes their records in the order in which they would be handed over, and leaves the inputs in that order too. It
 * takes a record only if another follows it in the window whose time is before `until`.
 */
export type SkimAbreast = (inputs: Records[]) => void;

interface Queued {
  time: Millis;
  reader?: Reader;
}

/** Offers the records of inputs that run side by side, which take turns too often to be skimmed one at a time. */
export class Abreast {
  /** How many frames to hand over singly before the next try. It grows while tries do not pay. */
  private rest = 1;
  private left = 0;

  constructor(private readonly skim: SkimAbreast) {}

  /** Whether to try again. */
  get due(): boolean {
    return this.left <= 0;
  }

  /** One more frame has been handed over singly. */
  count(): void {
    this.left--;
  }

  /** Each reader in the queue is at a frame that has not been handed over, before and after. */
  offer<T extends Queued>(queue: T[]): void {
    if (!this.due) return;
    const offered = new Map<Records, T>();
    for (const source of queue) {
      const records = offered.size < MOST_ABREAST ? source.reader?.putBack?.() : undefined;
      if (!records) break;
      offered.set(records, source);
    }
    const inputs = [...offered.keys()];
    const frames = (): number => inputs.reduce((sum, { frame }) => sum + frame.frame, 0);
    const before = frames();
    for (const records of inputs) records.until = queue[inputs.length]?.time ?? Infinity;
    if (inputs.length > 1) this.skim(inputs);
    this.left = this.rest = frames() - before < WORTH_A_TRY ? Math.min(2 * this.rest, LONGEST_REST) : 1;
    for (const [at, records] of inputs.entries()) {
      const source = offered.get(records) as T;
      source.reader?.resume?.(records);
      source.time = records.frame.time;
      queue[at] = source;
    }
  }
}
