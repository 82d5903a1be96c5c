import { existsSync } from "node:fs";
import { findColumns, readCsv } from "../../../base/csv.js";
import { UserError } from "../../../base/errors.js";
import { packaged, packagedNames } from "../../../base/package.js";
import { sameName, suggestion } from "../../../base/words.js";
import { conform, fields, format, listOf, parsed, text } from "../../../base/yaml/shape.js";
import { Spot, YamlFile } from "../../../base/yaml/yaml-file.js";
import {
  after,
  compare,
  describePoint,
  FIRST,
  GROUPS,
  groupOf,
  LAST,
  type Point,
  type Range,
  RoutingTable,
} from "./table.js";

const FOLDER = "checklists/tables";
const EDGE_HINT = `write a symbol of up to five letters, alone or with ${GROUPS.join(", ")}, calls or puts`;

/** A range, and how to point at where it was written. */
type Written = Range & { fail(message: string, hint: string): never };

const lineNumber = parsed(
  (typed) => (/^\d{1,3}(\.0+)?$/.test(typed) && Number(typed) > 0 ? Number(typed) : undefined),
  "a line number",
  "write 1 to 999",
);

const tableSchema = fields({
  format: format.optional(),
  title: text.optional(),
  otherLine: lineNumber.optional(),
  ranges: listOf(
    fields({
      line: lineNumber,
      from: parsed((typed) => parseEdge(typed, "from"), "an edge of a range", EDGE_HINT),
      to: parsed((typed) => parseEdge(typed, "to"), "an edge of a range", EDGE_HINT),
    }),
  ),
});

/** "BKNG", "BKNG even calls", "SPX puts", or "SPX L" with a month code that starts or ends the calls or the puts. */
function parseEdge(typed: string, edge: "from" | "to"): Point | undefined {
  const [, symbol, months = ""] = /^([A-Z]{1,5})(?:\s+(.*))?$/.exec(typed.normalize("NFKC").trim().toUpperCase()) ?? [];
  if (symbol === undefined) return undefined;
  const spans: Record<string, number> = edge === "from" ? { "": 0, CALLS: 0, PUTS: 2 } : { "": 3, CALLS: 1, PUTS: 3 };
  const byCode = (edge === "from" ? "AM" : "LX").includes(months) ? groupOf(months) : undefined;
  const group = spans[months] ?? byCode ?? GROUPS.findIndex((name) => sameName(name, months));
  return group < 0 ? undefined : { symbol, group };
}

export function builtInTables(): string[] {
  return packagedNames(FOLDER);
}

/** `name` is a built-in table's, or the path of a YAML or CSV file. */
export async function loadTable(name: string): Promise<RoutingTable> {
  if (builtInTables().includes(name)) return tableFrom(await YamlFile.read(packaged(`${FOLDER}/${name}.yaml`)), name);
  if (!existsSync(name) && !/[\\/]|\.\w+$/.test(name))
    throw new UserError(`no routing table "${name}"; ${suggestion("", builtInTables())}, or name a file`);
  return /\.ya?ml$/i.test(name) ? tableFrom(await YamlFile.read(name)) : csvTable(name);
}

export function tableFrom(file: YamlFile, name = file.name): RoutingTable {
  const { ranges, otherLine, title } = conform(file, tableSchema);
  const spot = new Spot(file, ["ranges"]);
  if (ranges.length === 0) spot.fail("the table has no ranges", 'list them under "ranges"');
  return checked(
    name,
    ranges.map((range, index) => ({ ...range, fail: (message, hint) => spot.at(index).fail(message, hint) })),
    otherLine,
    title,
  );
}

const COLUMNS = {
  line: ["line", "line number", "opra line", "multicast line", "multicast line number"],
  from: [
    "from",
    "begin",
    "beginning",
    "start",
    "first",
    "from symbol",
    "beginning symbol",
    "beginning range",
    "beginning range security symbol",
  ],
  to: ["to", "end", "ending", "last", "to symbol", "ending symbol", "ending range", "ending range security symbol"],
};

/** Columns for line, from and to. After each symbol there may be the notice's four columns of X marks. */
async function csvTable(path: string): Promise<RoutingTable> {
  const ranges: Written[] = [];
  let columns: Record<keyof typeof COLUMNS, number> | undefined;
  for await (const { cells, line } of readCsv(path)) {
    const fail = (message: string, hint: string): never => {
      throw new UserError(`${path} line ${line}: ${message}; ${hint}`);
    };
    const header = findColumns(cells, COLUMNS);
    if (Math.min(header.line, header.from, header.to) >= 0) columns = header;
    if (!columns || columns === header || (!cells[columns.line] && !cells[columns.from] && !cells[columns.to]))
      continue;
    const edge = (which: "from" | "to"): Point => {
      const at = columns?.[which] ?? 0;
      const point =
        parseEdge(cells[at] ?? "", which) ?? fail(`"${cells[at] ?? ""}" is not an edge of a range`, EDGE_HINT);
      const beside = cells.slice(at + 1, at + 5);
      const marks =
        beside.every((cell) => /^x?$/i.test(cell)) && !(which === "from" && Number(columns?.to) < at + 5)
          ? beside.map(Boolean)
          : [];
      return marks.includes(true)
        ? { ...point, group: which === "from" ? marks.indexOf(true) : marks.lastIndexOf(true) }
        : point;
    };
    const number =
      lineNumber.safeParse(cells[columns.line]).data ??
      fail(`"${cells[columns.line] ?? ""}" is not a line number`, "write 1 to 999");
    ranges.push({ line: number, from: edge("from"), to: edge("to"), fail });
  }
  if (ranges.length === 0)
    throw new UserError(`${path} has no ranges under a header with the columns Line, From and To`);
  return checked(path, ranges, undefined);
}

/** Without `otherLine`, the table's fourth line takes that traffic, as it does in every table that OPRA has published. */
function checked(name: string, ranges: Written[], otherLine: number | undefined, title?: string): RoutingTable {
  ranges.sort((a, b) => compare(a.from, b.from));
  let next: Point | undefined = FIRST;
  for (const [index, { from, to, line, fail }] of ranges.entries()) {
    if (compare(from, to) > 0) fail(`line ${line}'s range ends before it starts`, "swap its edges");
    const order = next ? compare(from, next) : -1;
    if (order < 0)
      fail(
        `line ${line} overlaps line ${ranges[index - 1]?.line} from ${describePoint(from, "from")}`,
        next ? `start it at ${describePoint(next, "from")}` : "remove it",
      );
    if (order > 0 && next)
      fail(
        `there is a hole: no line has ${describePoint(next, "from")}`,
        `start line ${line} there, or end the range before it later`,
      );
    next = after(to);
  }
  if (next)
    ranges
      .at(-1)
      ?.fail(`there is a hole: no line has ${describePoint(next, "from")}`, `end the last range at ${LAST.symbol}`);
  const lines = [...new Set(ranges.map(({ line }) => line))].sort((a, b) => a - b);
  return new RoutingTable(
    name,
    ranges.map(({ line, from, to }) => ({ line, from, to })),
    otherLine ?? lines[3] ?? (lines.at(-1) as number),
    title,
  );
}
