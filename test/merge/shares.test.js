import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLI, certsheet, folder } from "../support/files.js";
import { verdicts } from "../support/judging.js";
import { day, quote } from "../support/opra.js";
import { capture } from "../support/runs.js";

const ID = "opra-failover-2026";
const cwd = folder();
const json = (...args) => JSON.parse(certsheet([...args, "--json"], { cwd }).stdout);
const judged = ({ steps }) =>
  steps.map(({ id, verdict, checks }) => [id, verdict, checks.map(({ verdict, observed }) => [verdict, observed])]);

/** Lines 1 and 3 move in the partial failover and line 2 stays, so neither share alone can pass step 7. */
const input = capture(day(({ line, when }) => when("08:50", (time) => line(3).publisher.send(time, [quote()], ""))));
const share = (lines) => ["run", ID, input, "--only", "2-8", "--lines", lines, "--out", `share-${lines}`];
if (spawnSync("parallel", ["--version"], { encoding: "utf8" }).stdout?.startsWith("GNU"))
  spawnSync("parallel", ["-q", process.execPath, CLI, ...share("{}"), ":::", "1,3", "2"], { cwd });
else for (const lines of ["1,3", "2"]) certsheet(share(lines), { cwd });

test("merged shares have the verdicts and tables of one run", () => {
  const [whole, merged] = [json("run", ID, input, "--only", "2-8"), json("merge", "share-2", "share-1,3")];
  expect(verdicts(merged)).toMatchObject({ 3: "fail", 7: "pass", 8: "pass" });
  expect(judged(merged)).toEqual(judged(whole));
  expect([merged.tables, merged.inputs, merged.warnings]).toEqual([whole.tables, whole.inputs, []]);
});

test("a line that no share judged keeps its steps from passing, and a share is not packed", () => {
  const merged = json("merge", "share-2");
  expect([verdicts(merged)[3], merged.warnings]).toEqual(["not-observed", ["no share judged lines 1, 3"]]);
  expect(json("pack", "share-2").error.message).toContain("is a share of the lines");
});

test.each([
  [["--only", "2-8", "--lines", "2-3"], "both have line 2"],
  [["--only", "2-8", "--lines", "1", "--set", "tolerance=1h"], "differ in their checklist"],
  [["--only", "2-8"], "merge the shares by themselves first"],
])("a run with %j is no fellow share", (flags, message) => {
  const other = folder();
  certsheet(["run", ID, input, ...flags, "--out", other]);
  expect(json("merge", "share-2", other).error.message).toContain(message);
});

test.each([
  ["hkex-mmdh", "1", "MMDH has no lines"],
  ["opra-series-mapping", "1", "routing cannot be judged in shares"],
  [ID, "first", "takes line numbers"],
])("%s with --lines %s is refused", (checklist, lines, message) => {
  expect(json("run", checklist, input, "--lines", lines).error.message).toContain(message);
});
