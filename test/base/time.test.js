import fc from "fast-check";
import { DateTime } from "luxon";
import { expect, test } from "vitest";
import { inTimeOrder } from "../../src/base/time-order.ts";
import { Zone } from "../../src/base/zone.ts";
import { holds } from "../properties/support.js";

const NOW = Date.parse("2026-07-25T14:00:00Z");

test.each([
  ["close together", fc.nat(50).map((steps) => NOW + steps * 0.0003)],
  ["over days", fc.nat(2 ** 30).map((steps) => NOW + steps * 0.37)],
  ["near 1970, where doubles are finer", fc.nat(50).map((steps) => steps / 1e6)],
  ["of any size", fc.constantFrom(0, 0.1, 0.10001, 5, 2 ** 40 - 0.0001, 2 ** 40, NOW, 4e12, 9e15)],
])("times that are %s come in the order of a stable sort", (_, time) =>
  holds(200, fc.array(time, { size: "large" }), (times) => {
    const items = times.map((time, index) => ({ time, index }));
    expect(inTimeOrder(items)).toEqual(items.toSorted((a, b) => a.time - b.time));
  }),
);

test.each([
  ["America/New_York", "2026-03-08"],
  ["America/New_York", "2026-11-01"],
  ["Europe/London", "2026-10-25"],
  ["Australia/Lord_Howe", "2026-10-04"],
  ["America/St_Johns", "2026-11-01"],
])("the clock in %s is right all through %s, when it changes", (name, date) => {
  const zone = new Zone(name);
  const start = DateTime.fromISO(date, { zone: name }).toMillis();
  for (let minutes = 0; minutes < 6 * 60; minutes += 10) {
    for (const time of [start + minutes * 60_000 - 1, start + minutes * 60_000]) {
      const expected = DateTime.fromMillis(time, { zone: name }).toFormat("yyyy-MM-dd HH:mm:ss");
      expect(`${zone.date(time)} ${zone.clock(time)}`).toBe(expected);
    }
  }
  expect(zone.instant(date, 12 * 3600)).toBe(DateTime.fromISO(`${date}T12:00`, { zone: name }).toMillis());
});
