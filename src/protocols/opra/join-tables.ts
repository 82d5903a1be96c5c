import type { Row, Tables } from "../protocol.js";
import { findingsOf } from "./findings.js";

/** The tables of one run, from those of its shares. A row that each share has, as of an input line, comes once. */
export function joinTables(shares: readonly Tables[]): Tables {
  const names = new Set(shares.flatMap(Object.keys));
  const rowsOf = (name: string): Row[] => [
    ...new Map(shares.flatMap((tables) => tables[name] ?? []).map((row) => [JSON.stringify(row), row])).values(),
  ];
  return finished(Object.fromEntries([...names].map((name) => [name, rowsOf(name)])));
}

/** Puts the tables' rows in order, and adds the findings. */
export function finished(tables: Tables): Tables {
  const byTime = (key: string) => (a: Row, b: Row) =>
    String(a[key]).localeCompare(String(b[key]), "en") || Number(a.line) - Number(b.line) || 0;
  tables.lines?.sort((a, b) => Number(a.line) - Number(b.line));
  tables.gaps?.sort((a, b) => Number(a.filled) - Number(b.filled) || byTime("openedAt")(a, b));
  for (const name of ["silences", "halts"]) tables[name]?.sort(byTime("from"));
  return { ...tables, findings: findingsOf(tables) };
}
