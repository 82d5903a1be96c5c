import { readFileSync } from "node:fs";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { fill } from "../../src/fill/fill.ts";
import { overallVerdict, totalsOf } from "../../src/judge/result.ts";
import { folder } from "../support/files.js";

export const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
export const HEADER = ["Test Case", "Answer", "Result", "Remarks"];
export const SHEET = "xl/worksheets/sheet1.xml";

/** A cell is text, a number, null, or [attributes, inner XML]. Style 1 shows two decimals. */
function cellXml(value, name) {
  if (value === null) return "";
  if (Array.isArray(value)) return `<c r="${name}" ${value[0]}>${value[1] ?? ""}</c>`;
  if (typeof value === "number") return `<c r="${name}"><v>${value}</v></c>`;
  return `<c r="${name}" t="inlineStr"><is><t>${value}</t></is></c>`;
}

export function sheet(rows, after = "", before = "") {
  const cells = (row, r) => row.map((value, column) => cellXml(value, `${"ABCDEFGH"[column]}${r}`)).join("");
  const data = rows.map((row, index) => (row ? `<row r="${index + 1}">${cells(row, index + 1)}</row>` : "")).join("");
  return `<worksheet xmlns="${MAIN}">${before}<sheetData>${data}</sheetData>${after}</worksheet>`;
}

export const merged = (...areas) =>
  `<mergeCells>${areas.map((ref) => `<mergeCell ref="${ref}"/>`).join("")}</mergeCells>`;
export const dropdown = (area, formula) =>
  `<dataValidations><dataValidation type="list" sqref="${area}"><formula1>${formula}</formula1></dataValidation></dataValidations>`;

/** The files of a workbook. One sheet's XML alone stands for a sheet named Tests. */
export function parts(given, { names = "", strings = "", more = {} } = {}) {
  const sheets = Object.entries(typeof given === "string" ? { Tests: given } : given);
  const relations = (list) =>
    `<Relationships xmlns="${PACKAGE}/relationships">${list.map(([kind, target], index) => `<Relationship Id="r${index}" Type="${RELATIONS}/${kind}" Target="${target}"/>`).join("")}</Relationships>`;
  const others = ["styles", "sharedStrings", "calcChain"].map((kind) => [kind, `${kind}.xml`]);
  return {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types"><Override PartName="/xl/calcChain.xml" ContentType="c"/></Types>`,
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${sheets.map(([name], index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`).join("")}</sheets>${names && `<definedNames>${names}</definedNames>`}</workbook>`,
    "xl/_rels/workbook.xml.rels": relations([
      ...sheets.map((_, index) => ["worksheet", `worksheets/sheet${index + 1}.xml`]),
      ...others,
    ]),
    "xl/styles.xml": `<styleSheet xmlns="${MAIN}"><cellXfs><xf numFmtId="0"/><xf numFmtId="2"/></cellXfs></styleSheet>`,
    "xl/sharedStrings.xml": `<sst xmlns="${MAIN}">${strings}</sst>`,
    "xl/calcChain.xml": `<calcChain xmlns="${MAIN}"/>`,
    ...Object.fromEntries(sheets.map(([, xml], index) => [`xl/worksheets/sheet${index + 1}.xml`, xml])),
    ...more,
  };
}

export const zipped = (files) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([name, content]) => [
          name,
          typeof content === "string" ? strToU8(content) : content,
        ]),
      ),
      { mtime: "2026-07-20" },
    ),
  );
export const book = (...args) => zipped(parts(...args));

/** A result from { id: verdict } or { id: the step's own keys }. */
export function run(given, more = {}) {
  const blank = [
    "answer",
    "origin",
    "time",
    "note",
    "section",
    "window",
    "actionBy",
    "description",
    "expected",
    "reading",
  ];
  const steps = Object.entries(given).map(([id, step]) => ({
    ...Object.fromEntries(blank.map((key) => [key, null])),
    ...{ id, title: `Title ${id}`, verdict: "pass", boxes: [], checks: [] },
    ...(typeof step === "string" ? { verdict: step } : step),
  }));
  const checklist = { id: "test", title: "Test", protocol: "mmdh", zone: "Asia/Hong_Kong", date: null, role: null };
  return {
    ...{ format: 1, certsheet: "0", judgedAt: "2026-07-20T00:00:00Z", rehearsal: false, steps },
    ...{ warnings: [], firm: {}, settings: [], inputs: [], skipped: {}, tables: {} },
    checklist: { ...checklist, sections: [], omitted: [] },
    verdict: overallVerdict(steps),
    totals: totalsOf(steps),
    ...more,
  };
}

/** Fills a template. `cells` is the first sheet as another library reads it. */
export async function filled(template, result, { map, ...options } = {}) {
  const path = folder({ "result.json": JSON.stringify(result), "in.xlsx": template, "map.yaml": map ?? "" });
  const to = join(path, "out.xlsx");
  const report = await fill(path, {
    template: join(path, "in.xlsx"),
    to,
    map: map && join(path, "map.yaml"),
    ...options,
  });
  const files = unzipSync(readFileSync(to));
  const cells = async (...names) => {
    const [first] = (await new ExcelJS.Workbook().xlsx.readFile(to)).worksheets;
    return names.map((name) => first.getCell(name).value);
  };
  return { report, files, cells, xml: (name = SHEET) => strFromU8(files[name]) };
}
