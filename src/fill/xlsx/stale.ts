import { type Address, type Area, covers, parseArea, splitReference } from "./address.js";
import type { Cell, Sheet } from "./sheet.js";
import type { Workbook } from "./workbook.js";
import { all } from "./xml.js";

export interface Formula {
  sheet: Sheet;
  cell: Cell;
}

interface Reach {
  areas: { sheet: Sheet | undefined; area: Area }[];
  /** It works out its references as it runs, or refers to a table by name. */
  anywhere: boolean;
}

const TOKEN = /"[^"]*"|('(?:[^']|'')+'!|[\p{L}\p{N}_.]+!)?[\p{L}\p{N}_.$:]+\(?/gu;
const WHOLE_SHEET = parseArea("A:XFD") as Area;

/** The formulas whose saved result may be wrong once these cells have changed. */
export function staleFormulas(workbook: Workbook, changes: readonly { sheet: Sheet; address: Address }[]): Formula[] {
  const names = all(workbook.main.root, "definedNames", "definedName");
  const reachOf = (formula: string, home: Sheet, named = false): Reach => {
    const reach: Reach = { areas: [], anywhere: /\b(INDIRECT|OFFSET)\(|\[/i.test(formula) };
    for (const [token] of formula.matchAll(TOKEN)) {
      const { sheet, rest } = splitReference(token);
      const area = parseArea(rest);
      if (area) reach.areas.push({ sheet: sheet === undefined ? home : workbook.sheet(sheet), area });
      for (const { attributes, text } of names) {
        if (attributes.name?.toLowerCase() !== rest.toLowerCase()) continue;
        const inner = named ? { areas: [], anywhere: true } : reachOf(text, home, true);
        reach.areas.push(...inner.areas);
        reach.anywhere ||= inner.anywhere;
      }
    }
    return reach;
  };
  let fresh = workbook.sheets.flatMap((sheet) => {
    const shared = new Map<string, Reach>();
    const cells = [...sheet.rows.values()].flatMap((row) => [...row.cells.values()]);
    return cells.flatMap((cell) => {
      if (!cell.formula) return [];
      const { text, attributes } = cell.formula;
      const reach = (text === "" ? shared.get(attributes.si ?? "") : undefined) ?? reachOf(text, sheet);
      // The copies of a shared formula point at other cells of the same sheets.
      if (text !== "" && attributes.si !== undefined)
        shared.set(attributes.si, { ...reach, areas: reach.areas.map((each) => ({ ...each, area: WHOLE_SHEET })) });
      return [{ sheet, cell, reach }];
    });
  });
  const overwritten = new Set(changes.map(({ sheet, address }) => sheet.cell(address)));
  fresh = fresh.filter(({ cell }) => !overwritten.has(cell));
  const stale = new Set<Formula>();
  for (let changed = changes; changed.length > 0; ) {
    const hit = fresh.filter(
      ({ reach }) =>
        reach.anywhere ||
        reach.areas.some(({ sheet, area }) =>
          changed.some((each) => each.sheet === sheet && covers(area, each.address)),
        ),
    );
    for (const formula of hit) stale.add(formula);
    fresh = fresh.filter((formula) => !stale.has(formula));
    changed = hit.map(({ sheet, cell }) => ({ sheet, address: cell }));
  }
  return [...stale];
}
