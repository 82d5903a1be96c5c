import type { Millis } from "./time.js";

/** Since 2004, a time's double has been a whole number of these parts of a millisecond. */
const PARTS = 4096;
const FEW = 16;

/**
 * Earliest first; those of one time keep their order. Where each one's time and index fit into one number, it sorts
 * those numbers, which is several times faster than calling back to compare.
 */
export function inTimeOrder<T extends { time: Millis }>(items: readonly T[]): T[] {
  const keys = items.length > FEW ? keysOf(items) : undefined;
  if (!keys) return items.toSorted((a, b) => a.time - b.time);
  keys.sort();
  const { length } = items;
  return items.map((_, at) => {
    const key = keys[at] as number;
    return items[key - Math.floor(key / length) * length] as T;
  });
}

function keysOf(items: readonly { time: Millis }[]): Float64Array | undefined {
  const { length } = items;
  const keys = new Float64Array(length);
  const origin = items[0]?.time ?? 0;
  for (let index = 0; index < length; index++) {
    const { time } = items[index] as { time: Millis };
    const key = (time - origin) * PARTS * length + index;
    if (!(time >= 2 ** 40 && Math.abs(key) < 2 ** 50)) return undefined;
    keys[index] = key;
  }
  return keys;
}
