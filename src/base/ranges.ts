const MOST_NUMBERS = 100_000;

/** Reads "1-4, 9" as [1, 2, 3, 4, 9]. "none" and "" are the empty list. */
export function parseNumbers(text: string): number[] | undefined {
  if (/^(none)?$/i.test(text.trim())) return [];
  const numbers = new Set<number>();
  const parts = text
    .replace(/\s+/g, " ")
    .replace(/ ?[-–] ?/g, "-")
    .split(/[\s,;]+/);
  let listed = 0;
  for (const part of parts.filter(Boolean)) {
    const match = /^(\d{1,15})(?:-(\d{1,15}))?$/.exec(part);
    if (!match) return undefined;
    const [from, to] = [Number(match[1]), Number(match[2] ?? match[1])];
    listed += to - from + 1;
    if (to < from || listed > MOST_NUMBERS) return undefined;
    for (let number = from; number <= to; number++) numbers.add(number);
  }
  return [...numbers].sort((a, b) => a - b);
}

/** [1, 2, 3, 4, 9] as "1-4, 9". */
export function formatNumbers(numbers: Iterable<number>): string {
  return runsOf(numbers)
    .map(([from, to]) => formatRange(from, to))
    .join(", ");
}

export function runsOf(numbers: Iterable<number>): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (const number of [...numbers].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last && number <= last[1] + 1) last[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}

export function formatRange(from: number, to: number): string {
  return from === to ? String(from) : `${from}-${to}`;
}

/** The first index whose item passes `isPast`, in a list where all that follow it pass too; else the length. */
export function firstIndex<T>(items: readonly T[], isPast: (item: T) => boolean, from = 0): number {
  let [low, high] = [from, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}
