import { stat } from "node:fs/promises";
import { readCsv, textChunks } from "../base/csv.js";
import { sha256OfFile } from "../base/digest.js";
import { fileError, UserError } from "../base/errors.js";
import { grouped, listed, sameName } from "../base/words.js";
import { columnsOf } from "./columns.js";
import type { Cell, Export, ExportRow } from "./model.js";
import { Notation } from "./notation.js";

/** An export is held in memory. */
const MOST_CELLS = 20_000_000;
const LONGEST_JSON = 50_000_000;
const MOST_TITLE_ROWS = 30;
const MOST_HEADERS = 2000;

export interface ExportOptions {
  /** The user's names for columns, as [theirs, ours]. */
  renames: readonly (readonly [string, string])[];
  /** Whether an export with these headers can be compared. */
  known(headers: readonly string[]): boolean;
  /** What to tell someone whose columns are not known. */
  advice: string;
}

/** Reads CSV, JSON Lines or one JSON document, told apart by content. */
export async function readExport(file: string, options: ExportOptions): Promise<Export> {
  const stats = await stat(file).catch((error: unknown) => {
    throw fileError("read", file, error);
  });
  if (!stats.isFile()) throw new UserError(`${file} is not a file; save the handler's export as one, and name that`);
  const sha256 = await sha256OfFile(file, stats.size);
  const table = new Table(file, options);
  let first = "";
  for await (const chunk of textChunks(file)) {
    first = chunk.trimStart();
    if (first !== "") break;
  }
  if (first === "") throw new UserError(`${file} is empty`);
  if (first.includes("\0")) throw new UserError(`${file} is not a text file; a handler's export is CSV or JSON Lines`);
  await (/^(\{|\[\s*[{\]])/.test(first) ? readJson(table) : readTable(table));
  if (table.rows.length === 0) throw new UserError(`${file} has no rows to compare`);
  if (!options.known(table.headers)) throw table.unknown(table.headers);
  if ((await stat(file).catch(() => undefined))?.size !== stats.size)
    throw new UserError(`${file} changed while it was read; wait until the handler has finished it`);
  const { headers, rows, notation } = table;
  return { file, bytes: stats.size, sha256, headers, rows, notation };
}

/** JSON with its numbers and booleans left as text; undefined if it is not JSON. */
export function parseJson(text: string): Cell | undefined {
  const token = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|NaN/g;
  try {
    return JSON.parse(text.replace(token, (each) => (each.startsWith('"') ? each : `"${each}"`))) as Cell;
  } catch {
    return undefined;
  }
}

const PAIR = { field: ["field", "field name"], value: ["value", "field value", "decoded value"] };

class Table {
  readonly headers: string[] = [];
  readonly rows: ExportRow[] = [];
  notation = new Notation();
  private readonly indexes = new Map<string, number>();
  private cells = 0;

  constructor(
    readonly file: string,
    readonly options: ExportOptions,
  ) {}

  rename(name: string): string {
    return this.options.renames.find(([theirs]) => sameName(theirs, name))?.[1] ?? name;
  }

  /** A row that gives one field's name and its value is taken as a row with that column. */
  add(line: number, names: readonly string[], values: readonly Cell[], pair = columnsOf(names, PAIR)): void {
    const paired = pair.field >= 0 && pair.value >= 0;
    const cells: ExportRow["cells"] = [];
    for (const [at, own] of names.entries()) {
      if (paired && at === pair.field) continue;
      const name = paired && at === pair.value ? String(values[pair.field] ?? "") : own;
      const value = values[at];
      const cell = typeof value === "string" ? value.trim() : value;
      if (typeof cell === "string") this.notation.learn(name, cell);
      if (name !== "" || cell) cells[this.indexOf(name)] = cell;
    }
    // A row with no cells takes room too.
    this.cells += Math.max(1, cells.length);
    if (this.cells > MOST_CELLS)
      throw new UserError(
        `${this.file} has more than the limit of ${grouped(MOST_CELLS)} cells; export a part of the day`,
      );
    this.rows.push({ line, cells });
  }

  /** Only what looks like a heading is repeated: a wrong file may hold a password. */
  unknown(headers: readonly string[]): UserError {
    const names = headers.filter((name) => /^\p{L}[\p{L}\d _.#()/-]{0,39}$/u.test(name));
    const found = names.length > 0 ? `its columns (${listed(names, "and", 12)}) are not known` : "it has no header row";
    return new UserError(`${this.file} cannot be compared: ${found}. ${this.options.advice}`);
  }

  private indexOf(name: string): number {
    let index = this.indexes.get(name);
    if (index === undefined) {
      index = this.headers.push(this.rename(name) || "(no heading)") - 1;
      this.indexes.set(name, index);
      if (index >= MOST_HEADERS) throw new UserError(`${this.file} has more than ${grouped(MOST_HEADERS)} columns`);
    }
    return index;
  }
}

async function readTable(table: Table): Promise<void> {
  let header: { cells: string[]; names: string[]; pair: Record<keyof typeof PAIR, number> } | undefined;
  const titles: string[][] = [];
  for await (const { cells, line, separator } of readCsv(table.file)) {
    if (!header) {
      const pair = columnsOf(cells, PAIR);
      if ((pair.field >= 0 && pair.value >= 0) || table.options.known(cells.map((name) => table.rename(name)))) {
        // A second column of the same name must not take the first's place.
        const names = cells.map((name, at) => (name && cells.indexOf(name) < at ? `${name} (column ${at + 1})` : name));
        header = { cells, names, pair };
        table.notation = new Notation(separator);
      } else if (titles.push(cells) > MOST_TITLE_ROWS) break;
    } else if (cells.slice(header.names.length).some(Boolean)) {
      throw new UserError(
        `${table.file} line ${line} has more cells than its header; a value with "${separator}" in it needs quotes`,
      );
    } else if (!header.cells.every((name, at) => name === (cells[at] ?? ""))) {
      table.add(
        line,
        header.names,
        header.names.map((_, at) => cells[at] ?? ""),
        header.pair,
      );
    }
  }
  const width = (cells: readonly string[]): number => cells.filter(Boolean).length;
  if (!header) throw table.unknown(titles.reduce((best, each) => (width(each) > width(best) ? each : best), []));
}

async function readJson(table: Table): Promise<void> {
  const pairs = new Map<string, Record<keyof typeof PAIR, number>>();
  const take = (value: Cell | undefined, line: number): void => {
    for (const record of Array.isArray(value) ? value : [value]) {
      // The parser's own message would quote the line.
      if (typeof record !== "object" || record === null || Array.isArray(record))
        throw new UserError(`${table.file} line ${line} is not a JSON object`);
      const { fields, ...rest } = record;
      const flat = fields && typeof fields === "object" && !Array.isArray(fields) ? { ...rest, ...fields } : record;
      const names = Object.keys(flat);
      const shape = names.join("\n");
      if (!pairs.has(shape)) pairs.set(shape, columnsOf(names, PAIR));
      table.add(line, names, Object.values(flat), pairs.get(shape));
    }
  };
  for await (const { text, line } of jsonRecords(table.file)) take(parseJson(text), line);
}

/** The top-level objects, each with the line that it starts on: one to a line, over several, or in one array. */
async function* jsonRecords(file: string): AsyncGenerator<{ text: string; line: number }> {
  let [text, line, start, depth, quoted, escaped, previous] = ["", 1, 1, 0, false, false, ""];
  for await (const chunk of textChunks(file)) {
    let from = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk.charAt(at);
      if (character === "\r" || (character === "\n" && previous !== "\r")) line++;
      previous = character;
      if (quoted) [quoted, escaped] = [escaped || character !== '"', !escaped && character === "\\"];
      else if (depth === 0 && character !== "{") {
        if (!/[\s,[\]]/.test(character)) throw new UserError(`${file} line ${line} is not a JSON object`);
      } else if (character === '"') quoted = true;
      else if (character === "{" && depth++ === 0) [from, start] = [at, line];
      else if (character === "}" && --depth === 0) {
        yield { text: text + chunk.slice(from, at + 1), line: start };
        text = "";
      }
    }
    if (depth > 0) text += chunk.slice(from);
    if (text.length > LONGEST_JSON) break;
  }
  if (depth > 0) throw new UserError(`${file} line ${start} starts a JSON object that does not end`);
}
