import type { Millis } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import { overhearing } from "../protocols/listeners.js";
import type { Context, Receiver, Tables } from "../protocols/protocol.js";
import type { Handed } from "./exports.js";
import type { Comparison, Difference, Export, Item, Outcome, Reading, Trial } from "./model.js";

const MOST_LISTED = 5000;

export interface Compared {
  source: Export;
  comparison: Comparison;
  items: readonly Item[];
}

/** Holds the handler's exports against the traffic as it passes. What it keeps follows the exports' size. */
export class Comparer {
  readonly receivers: Receiver[];
  private readonly trials: { handed: Handed; ways: { reading: Reading; trial: Trial }[] }[];

  /** Without `warnings` it keeps quiet about the traffic, for an observer that reads the same. */
  constructor(exports: readonly Handed[], addresses: Context["addresses"], warnings = new Warnings()) {
    const context = { settings: {}, addresses, warnings };
    this.trials = exports.map((handed) => ({
      handed,
      ways: handed.readings.map((reading) => ({ reading, trial: reading.start(handed.source, context) })),
    }));
    this.receivers = this.trials.flatMap(({ ways }) => ways.flatMap(({ trial }) => trial.receivers)).map(overhearing);
  }

  finish(end: Millis): void {
    for (const { ways } of this.trials) for (const { trial } of ways) trial.finish?.(end);
  }

  /** `tables` are the FIX observer's, where there are orders to compare. */
  results(tables: Tables): Compared[] {
    return this.trials.map(({ handed, ways }) =>
      ways
        .map(({ reading, trial }) => summarise(handed, reading, trial.outcome(tables)))
        .reduce((best, each) => (best.items.length === 0 && each.items.length > 0 ? each : best)),
    );
  }
}

export function differencesOf({ where, line, place, mismatches }: Item): Difference[] {
  return mismatches.map((mismatch) => ({ where, ...mismatch, line: line ?? null, evidence: place ?? null }));
}

function summarise(
  { source }: Handed,
  { kind, protocol }: Reading,
  { items, unmatched, used, notes }: Outcome,
): Compared {
  const differing = items.filter(({ mismatches }) => mismatches.length > 0);
  const { file, headers, rows, notation } = source;
  const filled = (index: number): boolean => rows.some(({ cells }) => (cells[index] ?? "") !== "");
  const comparison: Comparison = {
    ...{ file, kind, protocol },
    verdict: differing.length > 0 ? "fail" : items.length === 0 || unmatched.length > 0 ? "incomplete" : "pass",
    rows: rows.length,
    compared: items.length,
    values: items.reduce((sum, { values }) => sum + values, 0),
    differenceCount: differing.reduce((sum, { mismatches }) => sum + mismatches.length, 0),
    differences: differing.slice(0, MOST_LISTED).flatMap(differencesOf).slice(0, MOST_LISTED),
    unmatchedCount: unmatched.length,
    unmatched: unmatched.toSorted((a, b) => a.line - b.line).slice(0, MOST_LISTED),
    columns: {
      compared: headers.filter((header) => used.has(header)),
      ignored: headers.filter((header, index) => !used.has(header) && filled(index)),
    },
    notes: [...notes, ...(notation.decimalComma ? ["a comma in a number was read as its decimal mark"] : [])],
  };
  return { source, comparison, items };
}
