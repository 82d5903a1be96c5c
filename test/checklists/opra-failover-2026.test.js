import { describe, expect, test } from "vitest";
import { parseIpv4 } from "../../src/net/address.ts";
import { prepare } from "../../src/run/prepare.ts";
import { file } from "../support/files.js";
import { checkOf, failed, stepOf, verdicts } from "../support/judging.js";
import { at, between, day, except, judge, quote, trade } from "../support/opra.js";
import { rehearsalFrames } from "../support/rehearsal.js";

const { checklist } = await prepare({ checklist: "opra-failover-2026" });
const REHEARSAL = await rehearsalFrames(checklist.id);
const GOOD = day();

const set =
  (state, ...numbers) =>
  (clock) =>
  ({ when, line }) =>
    when(clock, () => {
      for (const number of numbers) line(number).state = state;
    });
const both =
  (...changes) =>
  (stage) => {
    for (const change of changes) change(stage);
  };
const only =
  (message, ...numbers) =>
  (clock) =>
  ({ when, line }) =>
    when(clock, () => {
      for (const number of numbers) line(number).market = { burst: () => [message] };
    });
const from =
  (site, number) =>
  (clock) =>
  ({ when, line }) =>
    when(clock, () => Object.assign(line(number).publisher, { site }));
const unfilled =
  (clock) =>
  ({ act }) =>
    act("outage", clock, "unfilled-gap");
const failover = (fault, clock = "10:24") =>
  day(({ act }) => act("site-failover", clock, fault), { without: ["site-failover"] });
const fromTheStart = (change) =>
  day(both(set("idle", 1, 2, 3)("01:20"), change), { from: "01:20", to: "09:31", without: ["trading"] });

/** For each check of each step, a day on which it does not pass, and the verdict if that is not a failure. */
const SPOILT = {
  "1 start-of-day": () => fromTheStart(() => {}),
  "1 start-of-day-on-each-line": () => fromTheStart(({ act }) => act("start-of-day", "01:30", "no-start-of-day")),
  "2 quotes": () => fromTheStart(both(set("trading", 1)("09:00"), only(trade(), 1)("09:00"))),
  "2 trades": () => fromTheStart(both(set("trading", 1)("09:00"), only(quote(), 1)("09:00"))),
  "2 gaps-filled": () => day(unfilled("08:25")),
  "3 gaps-filled": () => day(unfilled("08:47")),
  "3 data-afterwards": () => day(set("idle", 1, 2, 3)("09:00")),
  "3 lines-afterwards": () => day(set("down", 2)("09:14")),
  "3 data-resumes": () => day(set("idle", 2)("09:00")),
  "4 gaps-filled": () => day(unfilled("09:21")),
  "4 data-afterwards": () => day(set("idle", 1, 2, 3)("09:20")),
  "4 lines-afterwards": () => day(set("down", 2)("09:29")),
  "4 data-resumes": () => day(set("idle", 2)("09:20")),
  "5 quotes": () => day(only(trade(), 1, 2, 3)("09:30")),
  "5 trades": () => day(only(quote(), 1, 2, 3)("09:30")),
  "6 quotes": () => day(only(trade(), 1, 2, 3)("09:30")),
  "6 trades": () => day(only(quote(), 1, 2, 3)("09:30")),
  "6 quotes-go-on": () => day(both(set("idle", 1, 2, 3)("09:40"), set("trading", 1, 2, 3)("09:50"))),
  "6 gaps-filled": () => day(unfilled("09:45")),
  "7 lines-move not-observed": () => day(undefined, { without: ["partial-failover"] }),
  "7 moved-lines-resume": () =>
    day(both(set("idle", 1)("10:06"), from("dr", 1)("10:06")), { without: ["partial-failover"] }),
  "7 other-lines-stay not-observed": () => day(undefined, { lines: [1] }),
  "7 no-reset": () => day(({ when, line }) => when("10:08", (now) => line(3).publisher.reset(now, 1, 10))),
  "7 gaps-filled": () =>
    day(({ act }) => act("partial-failover", "10:06", "unfilled-gap"), { without: ["partial-failover"] }),
  "7 data-afterwards": () => day(set("idle", 1, 2, 3)("10:10"), { without: ["site-failover"] }),
  "7 lines-afterwards": () => day(set("down", 2)("10:14"), { without: ["site-failover"] }),
  "7 data-resumes": () => day(set("idle", 2)("10:10"), { without: ["site-failover"] }),
  "8 reset-then-activation": () => failover("no-activation"),
  "8 resets": () => failover("no-reset"),
  "8 zero-quotes": () => failover("zero-quote-missing"),
  "8 quotes-resume": () => day(only(trade(), 2)("10:25")),
  "8 trades-resume": () => day(only(quote(), 2)("10:25")),
  "8 production-stops": () => day(from("production", 2)("10:40")),
  "8 gaps-filled": () => day(unfilled("10:20")),
  "8 gaps-after-reset": () => failover("unfilled-gap", "10:01"),
};

describe("each check", () => {
  const ids = checklist.steps.flatMap((step) => step.checks.map((check) => `${step.id} ${check.id}`));

  test("has a day here on which it does not pass", () => {
    expect(Object.keys(SPOILT).map((name) => name.replace(" not-observed", ""))).toEqual(ids);
  });

  test("passes, with evidence, on a day that goes by the script", async () => {
    const results = [await judge(REHEARSAL), await judge(failover(undefined, "10:10"))];
    const passed = results.flatMap(({ steps }) =>
      steps.flatMap(({ id, checks }) =>
        checks
          .filter((check) => check.verdict === "pass" && check.evidence.length > 0)
          .map((check) => `${id} ${check.id}`),
      ),
    );
    expect(ids.filter((id) => !passed.includes(id))).toEqual([]);
    expect(results[0]).toMatchObject({ verdict: "pass", warnings: [] });
    expect(verdicts(results[1])).toMatchObject({ 7: "pass", 8: "pass" });
  });

  test.each(Object.entries(SPOILT))("%s", async (name, frames) => {
    const [step, id, verdict = "fail"] = name.split(" ");
    const result = await judge(frames(), { only: [step] });
    expect(checkOf(result, step, id)?.verdict).toBe(verdict);
    expect(stepOf(result, step).verdict).toBe(verdict);
    if (verdict === "fail") expect(checkOf(result, step, id).evidence).not.toEqual([]);
  });
});

describe("what the input does not show is not observed", () => {
  test.each([
    ["it starts after Start of Day", GOOD, { 1: "not-observed", 2: "pass", 3: "pass", 8: "pass" }],
    ["it starts inside a window", between(GOOD, "08:40", "12:00"), { 2: "pass", 3: "not-observed", 4: "pass" }],
    ["it ends inside a window", between(GOOD, "08:00", "09:20"), { 3: "pass", 4: "not-observed", 5: "not-observed" }],
    [
      "it ends between reset and activation",
      GOOD.filter(({ time }) => time < at("10:25:30") + 10),
      { 7: "pass", 8: "not-observed" },
    ],
    ["it ends soon after a good failover", between(GOOD, "08:00", "10:40"), { 8: "not-observed" }],
    ["it starts in the outage, so no live quote is known", between(GOOD, "10:25", "12:00"), { 8: "not-observed" }],
    ["it has a hole over whole windows", except(GOOD, "08:25", "09:35"), { 3: "not-observed", 4: "not-observed" }],
    [
      "it has a hole up to the reset, which hides the gap",
      except(GOOD, "09:50", "10:25"),
      { 6: "not-observed", 7: "not-observed", 8: "not-observed" },
    ],
    ["the site never fails over", day(undefined, { without: ["site-failover"] }), { 7: "pass", 8: "not-observed" }],
    ["the failover comes long before its window", failover(undefined, "09:40"), { 8: "not-observed" }],
  ])("%s", async (_name, frames, expected) => {
    expect(verdicts(await judge(frames))).toMatchObject(expected);
  });

  test("it starts seconds after Start of Day", async () => {
    const frames = between(REHEARSAL, "01:30:01", "12:00");
    expect(stepOf(await judge(frames), 1).verdict).toBe("not-observed");
  });

  test("a snap length cut its packets", async () => {
    const result = await judge(REHEARSAL, { snap: 128 });
    expect(verdicts(result)).toMatchObject({
      3: "not-observed",
      4: "not-observed",
      7: "not-observed",
      8: "not-observed",
    });
    expect([failed(result), result.warnings]).toEqual([[], [expect.stringContaining("tcpdump -s 0")]]);
  });

  test("a required line is absent", async () => {
    const result = await judge(GOOD, { set: ["requiredLines=1-4"] });
    expect(verdicts(result)).toMatchObject({ 3: "not-observed", 8: "not-observed" });
    expect(checkOf(result, 3, "gaps-filled").observed).toBe("line 4 is not in the input");
  });

  test("it is from another day, which a warning names and --date mends", async () => {
    const result = await judge(GOOD, { date: "2026-09-12" });
    expect(result.totals["not-observed"]).toBe(8);
    expect(result.warnings[0]).toMatch(/runs 2026-07-25 08:20:00 to 11:00:30 ET.*--date 2026-07-25/);
    const winter = await rehearsalFrames(checklist.id, { date: "2026-12-12" });
    expect((await judge(winter, { date: "2026-12-12" })).verdict).toBe("pass");
  });
});

test("line 220 owes a reset and activation, but no quotes or trades", async () => {
  const quiet = both(set("idle", 220)("08:20"), set("idle", 220)("10:25:30"));
  expect(verdicts(await judge(day(quiet, { lines: [1, 220] })))).toMatchObject({ 3: "pass", 7: "pass", 8: "pass" });
});

test("one stream alone is enough", async () => {
  expect(verdicts(await judge(GOOD.filter(({ bytes }) => bytes[32] === 206)))).toMatchObject({
    3: "pass",
    7: "pass",
    8: "pass",
  });
});

test("a failure at the zero quotes names what was left standing", async () => {
  const { subject, expected, observed } = checkOf(await judge(failover("zero-quote-missing")), 8, "zero-quotes");
  expect(subject).toBe("line 3");
  expect(expected).toMatch(/^a zero quote for each of \d+ live quotes on line 3$/);
  expect(observed).toMatch(/^\d+; none for GOOGL 2026-09-18 [CP] [\d.]+ from [A-Z]+/);
});

test("sources in neither site's subnets leave the failover pending until a site file names them", async () => {
  const translated = GOOD.map(({ time, bytes }) => {
    const copy = Buffer.from(bytes);
    copy.writeInt32BE(parseIpv4(bytes[27] === 68 ? "198.51.100.9" : "192.0.2.9"), 26);
    return { time, bytes: copy };
  });
  const result = await judge(translated);
  expect(stepOf(result, 8).verdict).toBe("pending");
  expect(checkOf(result, 8, "reset-then-activation").observed).toContain('"sources" in a site file');
  const site = file("site.yaml", "sources: { production: 192.0.2.0/24, dr: [198.51.100.0/24] }");
  expect(verdicts(await judge(translated, { site }))).toMatchObject({ 7: "pass", 8: "pass" });
});
