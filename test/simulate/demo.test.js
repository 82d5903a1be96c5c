import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { certsheet } from "../support/files.js";

test("demo rehearses all three exchanges, each into a folder of its own", () => {
  const { status, stdout, cwd } = certsheet(["demo", "--out", "tour", "--json"]);
  const { verdict, runs } = JSON.parse(stdout);
  expect([status, verdict, runs.map(({ checklist }) => checklist.protocol)]).toEqual([
    0,
    "pass",
    ["opra", "mmdh", "fix"],
  ]);
  for (const { folder, rehearsal } of runs)
    expect([rehearsal, existsSync(join(cwd, folder, "answer-sheet.xlsx"))]).toEqual([true, true]);
});

test("demo of one checklist prints its result as run does", () => {
  const { stdout } = certsheet(["demo", "opra-series-mapping", "--fault", "stale-file", "--json"]);
  expect(JSON.parse(stdout).steps.filter(({ verdict }) => verdict === "fail")).toMatchObject([{ id: "4" }]);
});
