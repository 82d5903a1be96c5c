import fc from "fast-check";
import { expect, test } from "vitest";
import { MOST_PERIODS, Rate } from "../../src/timeline/rate.ts";
import { holds } from "../properties/support.js";

const time = fc.oneof(fc.nat(60_000), fc.nat(86_400_000)).map((since) => Date.parse("2026-07-25") + since);

test("in whatever order they come, messages are counted in their own period, and periods stay few", () =>
  holds(200, fc.array(fc.tuple(time, fc.nat(9)), { minLength: 1, size: "medium" }), (added) => {
    const rate = new Rate(5000);
    for (const [time, messages] of added) rate.add(time, messages);
    const periods = added.map(([time]) => Math.floor(time / rate.length));
    const first = Math.min(...periods);
    const expected = Array(Math.max(...periods) - first + 1).fill(0);
    for (const [index, period] of periods.entries()) expected[period - first] += added[index][1];
    expect(rate).toMatchObject({ first, counts: expected });
    expect(expected.length).toBeLessThanOrEqual(MOST_PERIODS);
  }));
