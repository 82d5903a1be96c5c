import { expect, test } from "vitest";
import { MOST_FOLLOWED } from "../../../src/protocols/opra/gap-report.ts";
import { stepOf } from "../../support/judging.js";
import { at, judge, onLine, quote } from "../../support/opra.js";

test("past the limit on open gaps, the oldest are let go, and all still count", async () => {
  const [gaps, start] = [MOST_FOLLOWED + 10, at("08:31")];
  const frames = onLine((line) => {
    for (let index = 0; index <= gaps; index++) {
      line.send(start + index * 20, [quote()], "A");
      line.next++;
    }
  });
  const result = await judge(frames, { only: ["3"] });
  expect(stepOf(result, 3).verdict).toBe("fail");
  expect(result.tables.lines).toMatchObject([{ gaps, unfilledGaps: gaps }]);
  expect(result.warnings.join()).toContain("the oldest were taken as unfilled");
  expect(result.tables.gaps[0]).toMatchObject({ from: 5001, filled: false, note: null });
});
