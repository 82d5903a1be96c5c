import { linkSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readResult } from "../../src/run/stored.ts";
import { certsheet, folder } from "../support/files.js";
import { book, HEADER, run, sheet } from "./builders.js";

const TEMPLATE = book(sheet([HEADER, ["1"], ["9"]]));
const RESULT = run({ 1: "pass", 2: "pass" });
const desk = (more) => folder({ "run/result.json": JSON.stringify(RESULT), "in.xlsx": TEMPLATE, ...more });
const fill = (cwd, to, ...flags) => certsheet(["fill", "run", "--template", "in.xlsx", "--to", to, ...flags], { cwd });

test("a dry run shows what would go where and what found no partner, and writes nothing", () => {
  const { stdout, status, cwd } = fill(desk(), "out.xlsx", "--dry-run");
  expect(stdout).toMatch(/Tests!C2 +step 1 verdict +Pass.*Tests!A3 +9 +the run has no such step.*no cell\n {2}2/s);
  expect([status, readdirSync(cwd)]).toEqual([0, ["in.xlsx", "run"]]);
});

test("a share of the lines is not taken for the test's result", () => {
  const cwd = desk({ "run/result.json": JSON.stringify({ ...RESULT, share: { lines: [1, 2], others: [3] } }) });
  expect(JSON.parse(fill(cwd, "out.xlsx", "--json").stdout).warnings).toEqual([
    expect.stringMatching(/^DO NOT SIGN YET: .* lines 1-2 alone/),
  ]);
});

test("the template is not written over by another path", () => {
  const cwd = desk();
  linkSync(join(cwd, "in.xlsx"), join(cwd, "link.xlsx"));
  expect(fill(cwd, "link.xlsx", "--overwrite")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("template itself"),
  });
  expect(readFileSync(join(cwd, "in.xlsx"))).toEqual(TEMPLATE);
});

test("an existing file is replaced only when asked", () => {
  const cwd = desk({ "out.xlsx": "earlier" });
  expect(fill(cwd, "out.xlsx").stderr).toContain("exists already");
  expect(JSON.parse(fill(cwd, "out.xlsx", "--replace", "--json").stdout)).toMatchObject({
    written: true,
    replaced: true,
  });
});

test("a workbook that Excel has open is left as it is", () => {
  const cwd = desk({ "out.xlsx": "earlier", "~$out.xlsx": "" });
  expect(fill(cwd, "out.xlsx", "--replace").stderr).toContain("open in Excel");
  expect(readFileSync(join(cwd, "out.xlsx"), "utf8")).toBe("earlier");
});

test("a workbook with macros must keep its ending", () => {
  const cwd = desk({ "in.xlsm": TEMPLATE });
  const to = (name) => certsheet(["fill", "run", "--template", "in.xlsm", "--to", name], { cwd });
  expect(to("out.xlsx").stderr).toContain("must end in .xlsm");
  expect(to("out.xlsm").status).toBe(0);
});

const failedCheck = { id: "a", title: "a", verdict: "fail", expected: "", observed: "", evidence: [] };

test.each([
  [{}, "holds no result.json"],
  [{ "result.json": '{"format": 1, "st' }, "is damaged"],
  [{ "result.json": '{"format": 2}' }, "use a newer certsheet"],
  [{ "result.json": JSON.stringify(run({ 1: "passed" })) }, "steps.0.verdict"],
  [{ "result.json": JSON.stringify(run({ 1: { checks: [failedCheck] } })) }, "one of its checks failed"],
])("a run's folder that cannot be trusted is refused: %#", async (files, message) => {
  await expect(readResult(folder(files))).rejects.toThrow(message);
});

test("keys that a later certsheet adds to a result are kept", async () => {
  const result = { ...RESULT, laterKey: ["monday"] };
  expect(await readResult(folder({ "result.json": JSON.stringify(result) }))).toEqual(result);
});
