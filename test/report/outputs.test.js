import { Chalk } from "chalk";
import ExcelJS from "exceljs";
import { describe, expect, test } from "vitest";
import { renderJunit } from "../../src/report/junit.ts";
import { renderResult } from "../../src/report/terminal.ts";
import { renderWorkbook } from "../../src/report/workbook/index.ts";
import { loadLayout } from "../../src/report/workbook/layout.ts";
import { prepare } from "../../src/run/prepare.ts";
import { file } from "../support/files.js";
import { day, judge } from "../support/opra.js";

const frames = day(
  ({ act }) => [act("site-failover", "10:24", "zero-quote-missing"), act("outage", "08:47", "unfilled-gap")],
  {
    without: ["site-failover"],
  },
);
const result = await judge(frames, {
  site: file("site.yaml", "firm: { name: '=1+1 & <Co>', contact: '_x0041_' }"),
  answers: file("answers.yaml", '1: { answer: pass, note: "@seen \\e[2J in <logs>" }'),
});
const { checklist } = await prepare({ checklist: "opra-failover-2026" });

describe("the answer sheet", async () => {
  const workbook = new ExcelJS.Workbook();
  await workbook.xlsx.load(await renderWorkbook(result, await loadLayout(checklist.layout, checklist.protocol)));
  const table = (name) => {
    const [, , headers, ...rows] = workbook.getWorksheet(name).getSheetValues();
    return rows.map((row) => Object.fromEntries(headers.flatMap((header, index) => [[header, row[index]]])));
  };
  const cover = Object.fromEntries(
    workbook
      .getWorksheet("Cover")
      .getSheetValues()
      .flatMap((row) => (row[2] ? [[row[1], row[2]]] : [])),
  );

  test("has a cover with the firm, the script and the totals, and keeps the firm's text as text", () => {
    expect(cover).toMatchObject({
      ...{ Name: "=1+1 & <Co>", Contact: "_x0041_", "Test date": "2026-07-25", "Lines judged": "1-3" },
      ...{ Overall: "Fail", Steps: "2 failed, 6 passed", Failed: "3 and 8", "Decided by the operator": "1" },
    });
  });

  test("has the script's columns with the result, its origin and its evidence beside them", () => {
    const steps = table("Test script");
    expect(steps.map((row) => row.Verdict).join()).toBe("Pass,Pass,Fail,Pass,Pass,Pass,Pass,Fail");
    expect(steps[0]).toMatchObject({
      Origin: "Operator",
      Evidence: "answers.yaml line 1",
      Notes: "@seen \\x1b[2J in <logs>",
    });
    expect(steps[7]).toMatchObject({
      ...{
        "#": "8",
        "Time (ET)": "10:00 to 11:00",
        Origin: "Wire",
        Evidence: expect.stringMatching(/^day.pcap frame \d+$/),
      },
      "Observed At (ET)": expect.stringMatching(/^10:25:30\.\d{6}$/),
      "Observed Result": expect.stringContaining("none for GOOGL"),
    });
  });

  test("lists lines, gaps with the unfilled first, and quotes left standing", () => {
    expect(table("Lines").map((row) => [row.Line, row["Unfilled Gaps"], row.Resets])).toEqual([
      [1, 1, 10],
      [2, 0, 10],
      [3, 0, 10],
    ]);
    expect(table("Gaps")[0]).toMatchObject({
      Line: 1,
      Filled: "No",
      "Range to Request": expect.stringMatching(/^\d+-\d+$/),
    });
    expect(table("Standing quotes")).toMatchObject([{ Line: 3 }]);
  });

  test("freezes its headers, and prints one page wide with them on every page", () => {
    for (const { views, pageSetup } of workbook.worksheets.slice(1)) {
      expect(views).toMatchObject([{ state: "frozen", ySplit: 2 }]);
      expect(pageSetup).toMatchObject({
        orientation: "landscape",
        fitToPage: true,
        fitToHeight: 0,
        printTitlesRow: "2:2",
      });
    }
  });
});

test("the terminal shows what was owed, what came and where, and no control character", () => {
  const text = renderResult(result, { paint: new Chalk({ level: 0 }), width: Infinity }, false);
  expect(text).toMatch(
    /✖ 8 {2}Site failover to the DR data center +10:25:30 ET\n {5}zero quotes, line 3\n {7}expected {2}a zero quote .*\n {7}observed {2}\d+; none for .*\n {7}evidence {2}day.pcap frame \d+\n/,
  );
  expect(text).not.toContain("\u001b");
});

test("JUnit keeps failures apart from undecided steps, and neither is green", async () => {
  const xml = renderJunit(await judge(frames));
  expect(xml).toContain('tests="8" failures="2" errors="1" skipped="0"');
  expect(
    [...xml.matchAll(/<(failure|error) type="([\w-]+)"/g)].map(([, element, type]) => `${element} ${type}`),
  ).toEqual(["error not-observed", "failure fail", "failure fail"]);
  expect(renderJunit(result)).toContain("@seen \\x1b[2J in &lt;logs&gt;");
});
