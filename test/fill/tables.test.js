import { expect, test } from "vitest";
import { book, dropdown, filled, HEADER, merged, run, sheet } from "./builders.js";

const table = (ids, after) => book(sheet([HEADER, ...ids.map((id) => (Array.isArray(id) ? id : [id]))], after));
const twoPlaces = (number) => [['s="1"', `<v>${number}</v>`]];
const SECTION = run(
  Object.fromEntries(Array.from({ length: 22 }, (_, n) => [`5.${n + 1}`, { answer: `is 5.${n + 1}` }])),
);
const answers = async (ids, result = SECTION) =>
  (await filled(table(ids), result)).cells(...ids.map((_, index) => `B${index + 2}`));

test.each([
  [["TEST CONDITION", "Client's Answer", "Pass / Fail", "Comments"]],
  [["Step #", "Response", "Result (Pass/Fail)", "Remarks / Evidence"]],
  [["No.", "Answer 答案", "Status", "Notes:"]],
  [["Test Case ID", "answer", "Actual Result", "Remark(s)"]],
])("the header %j is found below a title", async (header) => {
  const template = book(sheet([["Results"], null, header, ["Step 1.1."]], merged("A1:D1")));
  const { cells } = await filled(template, run({ 1.1: { answer: "2026-07-20T01:10:00.047000000Z", note: "seen" } }));
  expect(await cells("B4", "C4", "D4")).toEqual(["2026-07-20 09:10:00.047 HKT", "Pass", "seen"]);
});

test("expected results and the exchange's own columns are not filled", async () => {
  const rows = [["Case", "Expected Result", "Client", "For exchange use"], [null, null, "Result", "Result"], ["1.1"]];
  const { cells } = await filled(book(sheet(rows, merged("A1:A2", "B1:B2"))), run({ 1.1: "pass" }));
  expect(await cells("B3", "C3", "D3")).toEqual([null, "Pass", null]);
});

test("two result columns are not chosen between", async () => {
  const template = book(sheet([["Case", "Result", "Result"], ["1.1"]]));
  await expect(filled(template, run({ 1.1: "pass" }))).rejects.toThrow("columns B and C could each take the verdict");
});

test("a running number does not stand in for ids that are not ours", async () => {
  const template = book(
    sheet([
      ["#", "Test ID", "Result"],
      [1, "FX-7"],
    ]),
  );
  await expect(filled(template, run({ 1: "pass" }))).rejects.toThrow('"FX-7": the run has no such step');
});

test.each([
  ["General", (number) => number],
  ["two decimals", twoPlaces],
])("row order tells 5.1 from 5.10 in a column formatted as %s", async (_, cell) => {
  const ids = SECTION.steps.map(({ id }) => id);
  expect(await answers(ids.map((id) => cell(Number(id))))).toEqual(ids.map((id) => `is ${id}`));
});

test("a cell's own format tells 5.10 from 5.1 where the order cannot", async () => {
  expect(await answers([twoPlaces(5.1), 5.11])).toEqual(["is 5.10", "is 5.11"]);
});

test("a format that the row order contradicts decides nothing", async () => {
  expect(await answers([twoPlaces(5.1), 5.3, 5.1])).toEqual([null, "is 5.3", null]);
});

test("a number that could be two steps is reported and not filled", async () => {
  const { report, cells } = await filled(table([5.1, 5.11]), SECTION);
  expect(await cells("C2", "C3")).toEqual([null, "Pass"]);
  expect(report.unmatchedRows).toMatchObject([{ cell: "A2", reason: expect.stringContaining("5.1 or 5.10") }]);
  expect(report.unmatchedSteps).toContain("5.10");
});

test("5.1 after 5.9 does not get step 5.1's pass when the run has no 5.10", async () => {
  expect(await answers([5.9, 5.1], run({ 5.1: { answer: "one" }, 5.9: { answer: "nine" } }))).toEqual(["nine", null]);
});

test("an id on two rows fills neither", async () => {
  expect(await answers(["5.1", "5.1", "5.2"])).toEqual([null, null, "is 5.2"]);
});

test("a side list of the same ids does not keep the result's table from being filled", async () => {
  const sheets = {
    Tests: sheet([["Case", "Result", "Evidence", "Notes"], ["1"]]),
    Log: sheet([["Case", "Notes"], ["1"]]),
  };
  const check = {
    id: "a",
    title: "a",
    verdict: "pass",
    expected: "",
    observed: "",
    evidence: [{ file: "a.pcap", frame: 3 }],
  };
  const { cells, report } = await filled(book(sheets), run({ 1: { origin: "wire", checks: [check] } }));
  expect(await cells("B2", "C2", "D2")).toEqual(["Pass", "a.pcap frame 3", "Evidence: a.pcap frame 3."]);
  expect(report.unmatchedRows).toMatchObject([{ sheet: "Log" }]);
});

test("results use the dropdown's words, and an undecided step gets none that does not fit", async () => {
  const template = table(["1", "2", "3", "4", "5"], dropdown("C2:C6", '"Passed with comments,OK,Not OK,N/A"'));
  const steps = { 1: "pass", 2: "fail", 3: "not-applicable", 4: "pending", 5: "not-observed" };
  const { cells, report } = await filled(template, run(steps));
  expect(await cells("C2", "C3", "C4", "C5", "C6")).toEqual(["OK", "Not OK", "N/A", null, null]);
  expect(report.cells.find(({ cell }) => cell === "C5").reason).toContain('no word for "Pending"');
});

test.each([
  ["a range", dropdown("C:C", "'My lists'!$A$1:$A$2")],
  ["a defined name", dropdown("B9 C2", "Words")],
  [
    "an x14 extension",
    `<extLst><ext xmlns:x14="a" xmlns:xm="b"><x14:dataValidations><x14:dataValidation type="list"><x14:formula1><xm:f>Words</xm:f></x14:formula1><xm:sqref>C2</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>`,
  ],
])("a dropdown is read from %s", async (_, rule) => {
  const sheets = { Tests: sheet([HEADER, ["1"]], rule), "My lists": sheet([["Failure"], ["Success"]]) };
  const names = `<definedName name="Words">'My lists'!$A$1:$A$2</definedName>`;
  expect(await (await filled(book(sheets, { names }), run({ 1: "pass" }))).cells("C2")).toEqual(["Success"]);
});

test("the plainest of several fitting words is chosen", async () => {
  const template = table(["1", "2"], dropdown("C2:C3", '"Pass*,Pass,N,F"'));
  expect(await (await filled(template, run({ 1: "pass", 2: "fail" }))).cells("C2", "C3")).toEqual(["Pass", "F"]);
});

test("a result cell merged over several rows says pass only if all of them passed", async () => {
  const template = table(["1", "2", "3", "4", "5", "99"], merged("C2:C3", "C4:C5", "C6:C7"));
  const { cells } = await filled(template, run({ 1: "pass", 2: "pass", 3: "pass", 4: "fail", 5: "pass" }));
  expect(await cells("C2", "C4", "C6")).toEqual(["Pass", null, null]);
});

test("an answer that reads as a pass is not written for a step that failed", async () => {
  expect(await answers(["1"], run({ 1: { verdict: "fail", answer: "Success" } }))).toEqual([null]);
});

test("an old pass is kept with a warning, and --overwrite removes it even with no word to put there", async () => {
  const template = table(
    [
      ["1", null, "PASS"],
      ["2", null, "PASS"],
    ],
    dropdown("C2:C3", '"PASS,FAIL"'),
  );
  const result = run({ 1: "fail", 2: "pending" });
  const kept = await filled(template, result);
  expect(await kept.cells("C2", "C3")).toEqual(["PASS", "PASS"]);
  expect(kept.report.warnings.filter((warning) => warning.startsWith("DO NOT SIGN"))).toHaveLength(2);
  expect(await (await filled(template, result, { overwrite: true })).cells("C2", "C3")).toEqual(["FAIL", null]);
});

test("every row of a rehearsal is marked", async () => {
  const template = table(["1", "2"], dropdown("C2:C3", '"PASS,FAIL"'));
  const { cells, report } = await filled(template, run({ 1: { note: "seen" }, 2: "pass" }, { rehearsal: true }));
  expect(await cells("C2", "D2", "C3")).toEqual(["PASS", "REHEARSAL: seen", "REHEARSAL: PASS"]);
  expect(report.warnings[0]).toMatch(/^REHEARSAL/);
});
