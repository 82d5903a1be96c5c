import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { layoutOf } from "../../src/protocols/mmdh/fields.ts";
import { Market } from "../../src/protocols/mmdh/market.ts";
import { Journal } from "../../src/simulate/mmdh/journal.ts";
import { CACHE_SIZE } from "../../src/simulate/mmdh/unconfirmed.ts";
import { folder } from "../support/files.js";
import { verdicts } from "../support/judging.js";
import { tradingDay } from "../support/mmdh.js";
import { proveRehearsal, rehearse, unpassed } from "../support/rehearsal.js";

await proveRehearsal("hkex-mmdh", { "peak-rate": 20 });

test.each(["1", "2", "3", "4", "5"])("session %s passes by itself in the older edition", async (section) => {
  const { result } = await rehearse("hkex-mmdh", { section: [section], edition: "before-2020-10" });
  expect([unpassed(result), result.warnings]).toEqual([[], []]);
});

test.each(["2.2", "2.5", "3.2", "4.1", "5.10", "6.2", "8.1"])("condition %s passes by itself", async (id) => {
  expect(verdicts((await rehearse("hkex-mmdh", { only: [id] })).result)).toEqual({ [id]: "pass" });
});

test("in the non-standard configuration the client comes back to the primary", async () => {
  const { result } = await rehearse("hkex-mmdh", { section: ["4"], configuration: "non-standard" });
  expect(verdicts(result)).toEqual({ 8.1: "pass", 8.2: "not-applicable" });
});

test("the capacity test runs at the rate asked for", async () => {
  const { result } = await rehearse("hkex-mmdh", { section: ["5"], "peak-rate": 33 });
  expect(result.tables.capacity).toMatchObject([{ meanRate: 33, reconnections: 0, gaps: 0 }]);
});

test("a seed gives the same frames, another seed others, and none has a password in the clear", async () => {
  const bytes = async (seed) =>
    Buffer.concat((await rehearse("hkex-mmdh", { section: ["1"], seed })).frames.map((frame) => frame.bytes));
  const [first, again, other] = [await bytes(7), await bytes(7), await bytes(8)];
  expect([first.equals(again), first.equals(other), first.includes("Rehearse1")]).toEqual([true, false, false]);
});

test("a snapshot gives the same image as all the messages before it", () => {
  const journal = new Journal(tradingDay());
  for (const message of journal.day.whole()) journal.add(message);
  for (let count = 0; count < 2000; count++) journal.add(journal.day.tick());
  const image = (bodies) => {
    const market = new Market();
    for (const bytes of bodies) {
      const body = { bytes, at: 0, size: bytes.length, type: bytes.readUInt16LE(2) };
      const view = new DataView(bytes.buffer, bytes.byteOffset);
      expect(market.apply({ ...body, view, layout: layoutOf(body) })).toBeUndefined();
    }
    // A snapshot has no tickers.
    return [
      [...market.codes()].map((code) => ({ ...market.booksOf(code), tickers: [] })),
      market.lastOthers(),
      market.news.items,
    ];
  };
  expect(image(journal.snapshot())).toEqual(image(journal.after(0)));
});

test("the cache reaches back by its size, and never ahead", () => {
  const journal = new Journal(tradingDay());
  const body = Buffer.alloc(4);
  for (let count = 0; count < 2 * CACHE_SIZE + 10; count++) journal.add(body);
  const reaches = (back) => journal.reaches(journal.last - back);
  expect([-1, 0, CACHE_SIZE, CACHE_SIZE + 1].map(reaches)).toEqual([false, true, true, false]);
  expect(journal.after(journal.last - CACHE_SIZE)).toHaveLength(CACHE_SIZE);
});

test.each([
  [{ username: "THIRTEEN-LONG" }, /--username takes 1 to 12/],
  [{ password: "pässword1" }, /--password takes 1 to 20 ASCII/],
])("%o is refused", async (flags, message) => {
  await expect(rehearse("hkex-mmdh", flags)).rejects.toThrow(message);
});

test.each([
  ["away: 5m", "away: soon", /"soon" is no length of time/],
  ["away: 5m", "awy: 5m", /did you mean "away"/],
  [", with: { length: 5m }", "", /"capacity" needs "length"/],
  ["type: 81", "type: 1101", /no data message 1101/],
  ["intervals: 4", "intervals: 0", /no whole number above 0/],
  ["configuration: standard", "configuration: standrd", /did you mean "standard"/],
])("a checklist with %s changed to %j is refused at that place", async (from, to, message) => {
  const path = join(folder(), "own.yaml");
  writeFileSync(path, readFileSync("checklists/hkex-mmdh.yaml", "utf8").replace(from, to));
  await expect(rehearse(path)).rejects.toThrow(message);
});
