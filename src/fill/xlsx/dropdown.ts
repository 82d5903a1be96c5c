import { type Address, covers, parseArea, splitReference } from "./address.js";
import type { Sheet } from "./sheet.js";
import type { Workbook } from "./workbook.js";
import { all, first } from "./xml.js";

export interface Dropdown {
  formula: string;
  /** Undefined where only a spreadsheet could work them out, as with INDIRECT. */
  words: string[] | undefined;
}

/** A name may stand for another name. */
const MOST_NAMES = 8;

export function dropdownAt(workbook: Workbook, sheet: Sheet, address: Address): Dropdown | undefined {
  const { root } = sheet.part;
  // Excel 2010 and later keep lists that are on another sheet in an x14 extension.
  const rule = [root, ...all(root, "extLst", "ext")]
    .flatMap((parent) => all(parent, "dataValidations", "dataValidation"))
    .find((each) => {
      const areas = (each.attributes.sqref ?? first(each, "sqref")?.text ?? "").trim().split(/\s+/);
      return each.attributes.type === "list" && areas.map(parseArea).some((area) => area && covers(area, address));
    });
  if (!rule) return undefined;
  const source = first(rule, "formula1");
  const formula = (first(source, "f") ?? source)?.text ?? "";
  return { formula, words: wordsOf(formula, workbook, sheet, 0)?.filter((word) => word.trim() !== "") };
}

function wordsOf(typed: string, workbook: Workbook, home: Sheet, depth: number): string[] | undefined {
  const formula = typed.trim().replace(/^=/, "");
  if (/^"([^"]|"")*"$/.test(formula)) {
    const items = formula.slice(1, -1).replaceAll('""', '"').split(",");
    return items.map((item) => item.trim());
  }
  const { sheet: sheetName, rest } = splitReference(formula);
  const sheet = sheetName === undefined ? home : workbook.sheet(sheetName);
  if (!sheet) return undefined;
  const area = parseArea(rest);
  if (area) {
    // A relative range is another range for each cell.
    if (!rest.split(":").every((corner) => /^(\$[a-z]+)?(\$\d+)?$/i.test(corner))) return undefined;
    const cells = [...sheet.rows.values()].flatMap((row) => [...row.cells.values()]);
    return cells.filter((cell) => covers(area, cell)).map(({ text }) => text);
  }
  const { root } = workbook.main;
  const index = all(root, "sheets", "sheet").findIndex(({ attributes }) => attributes.name === sheet.name);
  const names = all(root, "definedNames", "definedName").filter(
    ({ attributes }) => attributes.name?.toLowerCase() === rest.toLowerCase(),
  );
  const name =
    names.find(({ attributes }) => attributes.localSheetId === String(index)) ??
    names.find(({ attributes }) => attributes.localSheetId === undefined);
  return name && depth < MOST_NAMES ? wordsOf(name.text, workbook, sheet, depth + 1) : undefined;
}
