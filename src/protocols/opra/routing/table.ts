/** OPRA's symbol distribution tables, as appendix B of the 2020 notice lays them out. */

/** The four groups of expiration months, in the order in which a table splits a symbol. */
export const GROUPS = ["odd calls", "even calls", "odd puts", "even puts"] as const;

/** A symbol, and an index into GROUPS. */
export interface Point {
  symbol: string;
  group: number;
}

export interface Range {
  line: number;
  from: Point;
  to: Point;
}

export const FIRST: Point = { symbol: "A", group: 0 };
export const LAST: Point = { symbol: "ZZZZZ", group: 3 };
const LONGEST_SYMBOL = 5;

/** Month codes A to L are calls and M to X puts, each from January. */
export function groupOf(monthCode: string): number | undefined {
  const index = monthCode.charCodeAt(0) - 0x41;
  return monthCode.length === 1 && index >= 0 && index < 24 ? (index < 12 ? 0 : 2) + (index % 2) : undefined;
}

export function compare(a: Point, b: Point): number {
  return a.symbol === b.symbol ? a.group - b.group : a.symbol < b.symbol ? -1 : 1;
}

/** Undefined after LAST. */
export function after({ symbol, group }: Point): Point | undefined {
  if (group < 3) return { symbol, group: group + 1 };
  if (symbol.length < LONGEST_SYMBOL) return { symbol: `${symbol}A`, group: 0 };
  const stem = symbol.replace(/Z+$/, "");
  return stem === ""
    ? undefined
    : { symbol: stem.slice(0, -1) + String.fromCharCode(stem.charCodeAt(stem.length - 1) + 1), group: 0 };
}

/** An edge that takes in the whole of its symbol is the symbol alone. */
export function describePoint({ symbol, group }: Point, edge: "from" | "to"): string {
  return group === (edge === "from" ? 0 : 3) ? symbol : `${symbol} ${GROUPS[group]}`;
}

/** A table with no hole and no overlap. */
export class RoutingTable {
  /** `otherLine` takes administrative messages, and symbols that start with a digit. */
  constructor(
    readonly name: string,
    readonly ranges: readonly Range[],
    readonly otherLine: number,
    readonly title?: string,
  ) {}

  /** A symbol goes by its letters before the first digit. An index message goes as group 0, the first line for calls. */
  lineOf(symbol: string, group: number): number {
    const letters = /^[A-Z]*/.exec(symbol.toUpperCase())?.[0] ?? "";
    const point = { symbol: letters, group };
    return (
      (letters === "" ? undefined : this.ranges.findLast(({ from }) => compare(from, point) <= 0)?.line) ??
      this.otherLine
    );
  }

  has(line: number): boolean {
    return this.ranges.some((range) => range.line === line);
  }
}

export interface Move {
  from: string;
  to: string;
  oldLine: number;
  newLine: number;
}

/** The stretches that two tables put on different lines. */
export function movesBetween(old: RoutingTable, next: RoutingTable): Move[] {
  const ends = [...old.ranges, ...next.ranges].map(({ to }) => to).sort(compare);
  const moves: Move[] = [];
  let from: Point | undefined = FIRST;
  for (const to of ends) {
    if (!from || compare(to, from) < 0) continue;
    const [oldLine, newLine] = [old.lineOf(from.symbol, from.group), next.lineOf(from.symbol, from.group)];
    if (oldLine !== newLine)
      moves.push({ from: describePoint(from, "from"), to: describePoint(to, "to"), oldLine, newLine });
    from = after(to);
  }
  if (old.otherLine !== next.otherLine)
    moves.push({ from: "0", to: "9", oldLine: old.otherLine, newLine: next.otherLine });
  return moves;
}
