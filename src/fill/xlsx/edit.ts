import { UserError } from "../../base/errors.js";
import { printable } from "../../base/words.js";
import { zip } from "../../base/zip.js";
import { escaped } from "../../report/junit.js";
import { type Address, formatAddress, parseArea } from "./address.js";
import type { Sheet, SheetRow } from "./sheet.js";
import type { Formula } from "./stale.js";
import type { Workbook } from "./workbook.js";
import { all, amended, first, inserted, Malformed, replaced, type Splice, startTag } from "./xml.js";

export interface Edit {
  sheet: Sheet;
  address: Address;
  /** "" empties the cell. */
  value: string | number;
}

/** Excel's limit is 32,767. */
const MOST_CHARACTERS = 32_000;
/** The children of <workbook> that calcPr follows (ECMA-376 part 1, 18.2.27). */
const BEFORE_CALC_PR = ["sheets", "functionGroups", "externalReferences", "definedNames"];

/** The workbook with these cells changed. A part that holds none of them is copied, bar the recalculation flag. */
export function edited(workbook: Workbook, edits: readonly Edit[], stale: readonly Formula[]): Buffer {
  const files = new Map(workbook.files);
  for (const sheet of new Set(edits.map((edit) => edit.sheet))) {
    const here = edits.filter((edit) => edit.sheet === sheet);
    here.sort((a, b) => a.address.row - b.address.row || a.address.column - b.address.column);
    // LibreOffice ignores the recalculation flag, but works out a formula that has no saved result.
    const results = stale.flatMap((formula) => (formula.sheet === sheet ? all(formula.cell.element, "v") : []));
    const splices = [...dimension(sheet, here), ...rows(sheet, here), ...results.map((saved) => replaced(saved, ""))];
    files.set(sheet.part.path, sheet.part.spliced(splices));
  }
  if (edits.length > 0) files.set(workbook.main.path, workbook.main.spliced(recalculation(workbook)));
  if (edits.some(({ sheet, address }) => sheet.cell(address)?.formula)) dropCalcChain(workbook, files);
  return zip(files);
}

function rows(sheet: Sheet, edits: readonly Edit[]): Splice[] {
  const { prefix } = sheet.data;
  const splices: Splice[] = [];
  let appended = "";
  for (const number of new Set(edits.map(({ address }) => address.row))) {
    const here = edits.filter(({ address }) => address.row === number);
    const row = sheet.rows.get(number);
    if (row) {
      splices.push(...cells(row, here));
      continue;
    }
    // A row that follows a gap has its own number, so no row is renumbered by this one.
    const xml = `<${prefix}row r="${number}">${here.map((edit) => cellXml(edit, prefix)).join("")}</${prefix}row>`;
    const next = [...sheet.rows].find(([other]) => other > number)?.[1];
    if (next) splices.push(inserted(next.element.start, xml));
    else appended += xml;
  }
  return appended === "" ? splices : [...splices, ...amended(sheet.data, {}, appended)];
}

function cells(row: SheetRow, edits: readonly Edit[]): Splice[] {
  const splices: Splice[] = [];
  let appended = "";
  let added = false;
  for (const edit of edits) {
    const next = [...row.cells.values()].find(({ column }) => column >= edit.address.column);
    const same = next?.column === edit.address.column;
    const xml = cellXml(edit, (same ? next : row).element.prefix);
    added ||= !same;
    if (!next) appended += xml;
    else splices.push(same ? replaced(next.element, xml) : inserted(next.element.start, xml));
  }
  if (!added) return splices;
  // `spans` is an optional hint of which columns the row has. A row's extLst comes after its cells.
  const last = [...row.cells.values()].at(-1)?.element.end ?? first(row.element, "extLst")?.start;
  if (last === undefined) return amended(row.element, { spans: undefined }, appended);
  return [...splices, inserted(last, appended), ...amended(row.element, { spans: undefined })];
}

/** Text goes in the cell itself, so the shared strings stay as they are and nothing is read as a formula. */
function cellXml({ sheet, address, value }: Edit, prefix: string): string {
  const declarations = Object.entries(sheet.cell(address)?.element.attributes ?? {}).filter(([key]) =>
    key.startsWith("xmlns"),
  );
  const attributes = { ...Object.fromEntries(declarations), r: formatAddress(address), s: sheet.styleAt(address) };
  const cell = `${prefix}c`;
  if (value === "") return startTag(cell, attributes, true);
  if (typeof value === "number") return `${startTag(cell, attributes)}<${prefix}v>${value}</${prefix}v></${cell}>`;
  const whole = printable(value);
  const shown = whole.length > MOST_CHARACTERS ? `${whole.slice(0, MOST_CHARACTERS)}…` : whole;
  // Excel reads _x0041_ as "A" unless its underscore is escaped.
  const text = escaped(shown).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_");
  const string = `<${prefix}is><${prefix}t xml:space="preserve">${text}</${prefix}t></${prefix}is>`;
  return `${startTag(cell, { ...attributes, t: "inlineStr" })}${string}</${cell}>`;
}

/** Some readers look no further than the sheet's stated extent. */
function dimension(sheet: Sheet, edits: readonly Edit[]): Splice[] {
  const element = first(sheet.part.root, "dimension");
  const area = parseArea(element?.attributes.ref ?? "");
  if (!element || !area) return [];
  const corner = (start: Address, pick: (a: number, b: number) => number): string =>
    formatAddress(
      edits.reduce((a, { address: b }) => ({ row: pick(a.row, b.row), column: pick(a.column, b.column) }), start),
    );
  const ref = `${corner(area.from, Math.min)}:${corner(area.to, Math.max)}`;
  return ref === element.attributes.ref ? [] : amended(element, { ref });
}

function recalculation({ main: { root } }: Workbook): Splice[] {
  const settings = first(root, "calcPr");
  if (settings) return settings.attributes.fullCalcOnLoad === "1" ? [] : amended(settings, { fullCalcOnLoad: "1" });
  const before = root.children.findLast(({ name }) => BEFORE_CALC_PR.includes(name));
  return before ? [inserted(before.end, `<${root.prefix}calcPr fullCalcOnLoad="1"/>`)] : [];
}

/** Excel calls a file corrupt if this index names a cell with no formula, and rebuilds the index if it is absent. */
function dropCalcChain(workbook: Workbook, files: Map<string, Uint8Array>): void {
  const chain = workbook.relations.find(({ kind }) => kind === "calcChain");
  if (!chain) return;
  files.delete(workbook.entryOf(chain.path) ?? chain.path);
  const relations = workbook.relationsPart(workbook.main.path);
  files.set(relations.path, relations.spliced([replaced(chain.element, "")]));
  try {
    const types = workbook.part("[Content_Types].xml");
    const overrides = all(types.root, "Override").filter(({ attributes }) => attributes.PartName === `/${chain.path}`);
    files.set(types.path, types.spliced(overrides.map((override) => replaced(override, ""))));
  } catch (error) {
    throw error instanceof Malformed ? new UserError(`the template is damaged: ${error.message}`) : error;
  }
}
