import { Chalk } from "chalk";
import { expect, test } from "vitest";
import { renderResult } from "../../src/report/terminal.ts";
import { reasonOf } from "../../src/report/wording.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { folder } from "../support/files.js";
import { drill, ID, quickfixLogs } from "../support/fix.js";

test("pending steps in a row that have one cause give it once, but each time when verbose", async () => {
  const session = new Session(await prepare({ checklist: ID, section: ["2"] }));
  const result = session.finish(await session.read([folder(quickfixLogs(drill()))]));
  const shown = (verbose) => renderResult(result, { paint: new Chalk({ level: 0 }), width: Infinity }, verbose);
  expect(shown(false).match(/availabilityTag|as for 2\.1/g)).toEqual([
    "availabilityTag",
    ...Array(6).fill("as for 2.1"),
  ]);
  expect(shown(true)).not.toContain("as for");
});

test("a failure is the reason, even if an undecided check before it saw the same", () => {
  const checks = ["not-observed", "fail"].map((verdict) => ({ title: verdict, verdict, observed: "a gap" }));
  expect(reasonOf({ verdict: "fail", checks })).toBe("fail: a gap");
});
