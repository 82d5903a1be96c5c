import { parseValue } from "../base/values.js";
import { listed, sameName, suggestion } from "../base/words.js";
import { conform, fields, format, listOf, mapOf, name, oneOf, parsed, text } from "../base/yaml/shape.js";
import { Spot, type YamlFile } from "../base/yaml/yaml-file.js";
import { STEP_FIELDS, type StepField } from "./wish.js";
import { type Address, formatAddress, parseAddress, splitReference } from "./xlsx/address.js";

const FIRM_FIELDS = ["name", "contact", "phone", "email"] as const;
const BOOK_FIELDS = {
  aggregate: ["price", "quantity", "orders"],
  oddLots: ["price", "quantity", "orderId", "brokerId"],
  brokers: ["brokerIds", "spread"],
} as const;

export interface MessageSource {
  kind: "message";
  seq: number;
  /** "price", or "entries.1.price". */
  field: string;
  where: Record<string, string>;
  input: string | undefined;
}

export interface BookSource {
  kind: "book";
  security: number;
  at: number | undefined;
  of: keyof typeof BOOK_FIELDS;
  side: "bids" | "offers";
  level: number;
  field: string;
  input: string | undefined;
}

export type Source =
  | { kind: "step"; id: string; field: StepField }
  | { kind: "firm"; field: (typeof FIRM_FIELDS)[number] }
  | MessageSource
  | BookSource;

export interface Binding {
  sheet: string;
  address: Address;
  source: Source;
  spot: Spot;
}

export interface CellMap {
  /** Sheets whose tables are found and filled as they are without a map. */
  tables: { sheet: string; spot: Spot }[];
  bindings: Binding[];
}

const whole = (least: number) =>
  parsed(
    (typed) => {
      const value = /^\s*\d{1,3}(,\d{3})+\s*$/.test(typed)
        ? Number(typed.replaceAll(",", ""))
        : parseValue(typed, "number");
      return Number.isSafeInteger(value) && Number(value) >= least ? Number(value) : undefined;
    },
    `a whole number from ${least}`,
    "write it in digits",
  ).optional();

const bindingSchema = fields({
  step: name.optional(),
  firm: oneOf(FIRM_FIELDS).optional(),
  message: whole(0),
  book: whole(0),
  field: name.optional(),
  where: mapOf(text).optional(),
  input: name.optional(),
  at: whole(0),
  of: oneOf(["aggregate", "oddLots", "brokers"]).optional(),
  side: oneOf(["bid", "offer", "bids", "offers", "ask", "asks"]).optional(),
  level: whole(1),
});

export const mapSchema = fields({
  format,
  tables: listOf(name).optional(),
  cells: mapOf(bindingSchema).optional(),
});

/** The keys that go with each kind of source. */
const KEYS = {
  step: ["field"],
  firm: [],
  message: ["field", "where", "input"],
  book: ["at", "of", "side", "level", "field", "input"],
} as const;
const KINDS = ["step", "firm", "message", "book"] as const;

/** Reads a map, and throws the mistakes that show without the run and the template. */
export function mapFrom(file: YamlFile): CellMap {
  const { tables = [], cells = {} } = conform(file, mapSchema);
  const top = new Spot(file);
  const seen = new Set<string>();
  const bindings = Object.entries(cells).map(([key, written]): Binding => {
    const spot: Spot = top.at("cells", key);
    const { sheet, rest } = splitReference(key);
    const address = parseAddress(rest);
    if (sheet === undefined || !address) spot.failKey(`"${key}" is not a cell`, "write it as Session 1!D4");
    const identity = `${sheet.toLowerCase()}!${formatAddress(address)}`;
    if (seen.has(identity)) spot.failKey("this cell is given twice", "keep one");
    seen.add(identity);
    return { sheet, address, source: sourceOf(written, spot), spot };
  });
  if (tables.length + bindings.length === 0)
    top.fail("the map binds no cell", 'add "cells:" with a line such as Cover!B3: { firm: name }');
  return { tables: tables.map((sheet, index) => ({ sheet, spot: top.at("tables", index) })), bindings };
}

function sourceOf(written: ReturnType<typeof bindingSchema.parse>, spot: Spot): Source {
  const kind = KINDS.find((each) => written[each] !== undefined);
  if (!kind) spot.failKey("nothing is named for this cell", `give it one of ${listed(KINDS, "or")}`);
  const allowed: readonly string[] = [kind, ...KEYS[kind]];
  const stray = Object.keys(written).find((key) => !allowed.includes(key));
  if (stray) spot.at(stray).failKey(`"${stray}" does not go with "${kind}"`, `keep to ${listed(allowed)}`);
  const missing = (key: string, hint: string): never => spot.failKey(`"${key}" is missing`, hint);
  const fieldAmong = <T extends string>(choices: readonly T[]): T => {
    const typed = written.field ?? missing("field", `add "field:" with ${listed(choices, "or")}`);
    const field = choices.find((each) => sameName(each, typed));
    return field ?? spot.at("field").fail(`"field" cannot be "${typed}"`, suggestion(typed, choices));
  };
  const { step, firm, message, book = 0, where = {}, input, at, of = "aggregate", level = 1 } = written;
  if (step !== undefined) return { kind: "step", id: step, field: fieldAmong(STEP_FIELDS) };
  if (firm !== undefined) return { kind: "firm", field: firm };
  if (message !== undefined) {
    const field = written.field ?? missing("field", 'add "field:" with a key of "certsheet decode --json"');
    return { kind: "message", seq: message, field, where, input };
  }
  const side = (written.side ?? missing("side", 'add "side: bid" or "side: offer"')).startsWith("bid");
  const field = fieldAmong<string>(BOOK_FIELDS[of]);
  return { kind: "book", security: book, at, of, side: side ? "bids" : "offers", level, field, input };
}
