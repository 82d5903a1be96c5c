import fc from "fast-check";
import { strToU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { UserError } from "../../src/base/errors.ts";
import { unzip } from "../../src/base/zip.ts";
import { discover } from "../../src/fill/discover.ts";
import { plan } from "../../src/fill/plan.ts";
import { StepTexts } from "../../src/fill/wish.ts";
import { edited } from "../../src/fill/xlsx/edit.ts";
import { staleFormulas } from "../../src/fill/xlsx/stale.ts";
import { Workbook } from "../../src/fill/xlsx/workbook.ts";
import { book, dropdown, filled, HEADER, MAIN, merged, parts, run, SHEET, sheet, zipped } from "./builders.js";

const PASSED = run({ 1: "pass" });
const PASS = '<is><t xml:space="preserve">Pass</t></is>';

test("only the target cell and the recalculation flag change, and the cell keeps its style", async () => {
  const xml = sheet([["測試 😀"], HEADER, ["1", null, ['s="1"']]]).replace(
    "<sheetData>",
    "\r\n<!-- a > b --><sheetData>",
  );
  const more = { "xl/vbaProject.bin": Uint8Array.of(0, 255, 7) };
  const template = book({ Tests: `\ufeff${xml}`, Cover: sheet([["Cover"]]) }, { more });
  const { files, xml: text } = await filled(template, PASSED);
  const expected = `\ufeff${xml}`.replace('<c r="C3" s="1"></c>', `<c r="C3" s="1" t="inlineStr">${PASS}</c>`);
  expect(files).toEqual({ ...unzipSync(template), [SHEET]: strToU8(expected), "xl/workbook.xml": expect.anything() });
  expect(text("xl/workbook.xml")).toContain('</sheets><calcPr fullCalcOnLoad="1"/>');
});

test("prefixed XML with rich shared strings and no r attributes is filled in its own prefix", async () => {
  const strings = "<si><r><t>Test </t></r><r><t>Case</t></r><rPh><t>x</t></rPh></si><si><t>Result</t></si>";
  const rows =
    '<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="s"><x:v>1</x:v></x:c></x:row><x:row><x:c><x:v>1</x:v></x:c></x:row>';
  const template = book(`<x:worksheet xmlns:x="${MAIN}"><x:sheetData>${rows}</x:sheetData></x:worksheet>`, { strings });
  expect((await filled(template, PASSED)).xml()).toContain(
    '</x:c><x:c r="B2" t="inlineStr"><x:is><x:t xml:space="preserve">Pass</x:t></x:is></x:c></x:row>',
  );
});

test("missing rows and cells are made in order, with their column's style", async () => {
  const before = '<dimension ref="A2:C3"/><cols><col min="2" max="2" style="1"/></cols>';
  const template = book(sheet([null, ["a", null, "c"], []], "", before).replace('<row r="3"></row>', '<row r="3"/>'));
  const lines = ["B9", "D2", "B2", "B3", "B1"].map((cell) => `  Tests!${cell}: { step: 1, field: verdict }`);
  const { xml, cells } = await filled(template, PASSED, { map: `format: 1\ncells:\n${lines.join("\n")}` });
  expect([...xml().matchAll(/<c r="(\w+)"/g)].map(([, name]) => name).join(" ")).toBe("B1 A2 B2 C2 D2 B3 B9");
  expect(xml()).toMatch(/<dimension ref="A1:D9"\/>.*<c r="B9" s="1"/);
  expect(await cells("B3", "B9")).toEqual(["Pass", "Pass"]);
});

test("users' text stays text", async () => {
  const { cells, xml } = await filled(
    book(sheet([HEADER, ["1"]])),
    run({ 1: { answer: "=1+1<&\x07", note: "_x0041_" } }),
  );
  expect(await cells("B2")).toEqual(["=1+1<&\\x07"]);
  expect(xml()).toContain("_x005F_x0041_");
});

test("a formula is kept, and overwriting one drops the calculation chain", async () => {
  const template = book(sheet([HEADER, ["1", null, ['t="str"', '<f>""</f><v></v>']]]));
  expect((await filled(template, PASSED)).xml()).toContain('<f>""</f>');
  const { files, xml } = await filled(template, PASSED, { overwrite: true });
  expect(xml()).not.toContain("<f>");
  expect(Object.keys(files) + xml("[Content_Types].xml") + xml("xl/_rels/workbook.xml.rels")).not.toContain(
    "calcChain",
  );
});

test("the source of a shared formula is never overwritten", async () => {
  const template = book(sheet([HEADER, ["1", null, ["", '<f t="shared" si="0" ref="C2:C3">B2</f>']]]));
  expect((await filled(template, PASSED, { overwrite: true })).report.cells).toMatchObject([{ action: "keep" }]);
});

test("totals that depend on a filled cell lose their saved result, and others keep theirs", async () => {
  const formula = (text, saved) => ["", `<f>${text}</f><v>${saved}</v>`];
  const totals = [null, formula("C3*2", 71), formula('COUNTIF(C2:C2,"Fail")', 72), formula("A2+1", 73)];
  const sheets = { Tests: sheet([HEADER, ["1"], totals]), Summary: sheet([[formula("Tests!B3", 71)]]) };
  const { xml, report } = await filled(book(sheets), PASSED);
  expect(xml().match(/<v>\d+/g)).toEqual(["<v>73"]);
  expect(report.warnings).toEqual([expect.stringContaining('formulas on sheet "Summary"')]);
});

const compound = (name) => Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.from(name, "utf16le")]);

test.each([
  ["an .xls file", compound("Workbook"), /old \.xls format.*Save As/],
  ["an encrypted file", compound("EncryptedPackage"), /encrypted.*remove the password/],
  ["a cut file", book(sheet([])).subarray(0, 400), /damaged/],
  ["a DOCTYPE", book(`<!DOCTYPE a [<!ENTITY b "c">]>${sheet([])}`), /DOCTYPE/],
])("%s is refused with what to do", async (_, template, message) => {
  await expect(filled(template, PASSED)).rejects.toThrow(message);
});

test("a zip bomb is refused at the limit, and when it lies about its size", () => {
  const bomb = zipped({ big: new Uint8Array(2_000_000) });
  expect(() => unzip(bomb, "a.zip", { bytes: 1_000_000, entries: 5 })).toThrow("limit of 1.0 MB");
  bomb.writeUInt32LE(10, bomb.indexOf("PK\x01\x02") + 24);
  expect(() => unzip(bomb, "a.zip")).toThrow("more than its stated size");
});

test("a damaged zip or damaged XML gives a message or a readable workbook, never a crash", () => {
  const rows = [HEADER, [1, null, ['s="1"', "<f>A2</f><v>1</v>"]], [5.1], [["", "<f>C2</f><v>3</v>"]]];
  const files = parts(sheet(rows, merged("D2:D3") + dropdown("C2:C3", '"Pass,Fail"')));
  const result = run({ 1: { note: "seen" }, 5.1: "fail" });
  const texts = new StepTexts(result);
  const flipped = fc.tuple(fc.nat(), fc.nat(255)).map(([at, byte]) => {
    const bytes = zipped(files);
    bytes[at % bytes.length] = byte;
    return bytes;
  });
  const pieces = fc.constantFrom("", "<", '"', "0", "9", "-1", "1e999", "Z", "&", ":", "<c/>", "<row/>", "\0");
  const spoilt = fc
    .tuple(fc.constantFrom(...Object.keys(files), SHEET, SHEET, SHEET), fc.nat(), fc.nat(3), pieces)
    .map(([name, place, cut, piece]) => {
      const at = place % files[name].length;
      return zipped({ ...files, [name]: files[name].slice(0, at) + piece + files[name].slice(at + cut) });
    });
  const survives = (bytes) => {
    let output;
    try {
      const workbook = Workbook.from(bytes, "in.xlsx");
      const { edits } = plan(workbook, discover(workbook.sheets, result, texts).wishes, { overwrite: true });
      output = edited(workbook, edits, staleFormulas(workbook, edits));
    } catch (error) {
      return error instanceof UserError;
    }
    return Workbook.from(output, "out.xlsx") instanceof Workbook;
  };
  fc.assert(fc.property(fc.oneof(flipped, spoilt), survives), { seed: 6, numRuns: 1500 });
}, 60_000);
