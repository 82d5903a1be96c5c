import { describe, expect, test } from "vitest";
import { timestampOf } from "../../src/base/time.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { YamlFile } from "../../src/base/yaml/yaml-file.ts";
import { answersFrom } from "../../src/checklist/answers.ts";
import { compile } from "../../src/checklist/compile.ts";
import { checklistFrom } from "../../src/checklist/load.ts";
import { Judge } from "../../src/judge/judge.ts";
import { at } from "../support/opra.js";

const HEAD = "format: 1\nid: t\nprotocol: opra\ndate: 2026-07-25\nzone: America/New_York\n";

const event = (clock, type, fields, more) => {
  const place = { file: "f", frame: 1, ...timestampOf(at(clock)) };
  return { type, time: at(clock), fields: { line: 1, site: "dr", ...fields }, place, ...more };
};
const control = (clock, type, fields, more) => event(clock, "control", { type, seq: 1, ...fields }, more);
const reset = (clock, fields) => event(clock, "failover", { seq: 1, ...fields });

/** Judges a step with the window 10:00 to 11:00, in an input that has line 1 from 09:50 until `until`. */
async function judgeStep(step, events, { until = "11:10", top = "", answers = "", blind, ...options } = {}) {
  const text = `${HEAD}${top}\nsteps:\n  - { id: s, title: S, window: { from: 10:00, to: 11:00 }, ${step} }`;
  const checklist = await compile(await checklistFrom(new YamlFile("t.yaml", text)), options);
  const judge = new Judge(checklist);
  for (let time = at("09:50"); time <= at(until); time += 10_000) judge.event({ ...event("09:50", "traffic"), time });
  for (const each of events) judge.event(each);
  if (blind) judge.blind({ from: at(blind[0]), to: at(blind[1]), scope: {}, reason: "frames were lost" });
  judge.advance(Infinity);
  const warnings = new Warnings();
  const [result] = judge.results(answersFrom(new YamlFile("answers.yaml", answers), checklist.steps), warnings);
  return { ...result, warnings: warnings.list() };
}

const judgeCheck = (check, events, options) => judgeStep(`checks: { id: c, ${check} }`, events, options);

function cases(check, rows) {
  test.each(rows)("%s: %s", async (verdict, _name, events, options) => {
    expect((await judgeCheck(check, events, options)).verdict).toBe(verdict);
  });
}

describe("expect, in order, after a trigger", () => {
  const [K, P] = [control("10:10", "K"), control("10:11", "P")];
  cases(
    "when: { event: failover }, within: 5m, never: { event: trade }, expect: [{ event: control, type: K, must: { seq: 1 } }, { event: control, type: P }]",
    [
      ["pass", "all there", [reset("10:10"), K, P]],
      ["pass", "at the last moment", [reset("10:10"), K, control("10:15", "P")]],
      ["pass", "the forbidden event comes afterwards", [reset("10:10"), K, P, event("10:12", "trade")]],
      ["fail", "out of order", [reset("10:10"), control("10:10", "P"), control("10:11", "K")]],
      ["fail", "too late", [reset("10:10"), K, control("10:15:01", "P")]],
      ["fail", "before the trigger", [K, reset("10:10:30"), P]],
      ["fail", "the first of its kind breaks `must`", [reset("10:10"), control("10:10", "K", { seq: 9 }), K, P]],
      ["fail", "the forbidden event comes between", [reset("10:10"), K, event("10:10:30", "trade"), P]],
      ["fail", "a second trigger goes unanswered", [reset("10:10"), K, P, reset("10:30")]],
      ["not-observed", "no trigger", [K, P]],
      [
        "not-observed",
        "the trigger is outside the window",
        [reset("09:59"), control("09:59", "K"), control("10:00", "P")],
      ],
      ["not-observed", "the input ends before it is due", [reset("10:10"), K], { until: "10:14" }],
      ["not-observed", "the input was blind meanwhile", [reset("10:10"), K], { blind: ["10:12", "10:13"] }],
      ["not-observed", "the event is in doubt", [reset("10:10"), K, control("10:11", "P", {}, { doubt: "unsure" })]],
      ["pending", "a field cannot be told", [reset("10:10"), control("10:10", "K", { seq: undefined }), P]],
    ],
  );

  test.each([
    ["every", "fail"],
    ["first", "fail"],
    ["last", "pass"],
    ["any", "pass"],
  ])("with triggers: %s, an unanswered trigger and then an answered one is a %s", async (triggers, verdict) => {
    const check = `when: { event: failover }, triggers: ${triggers}, within: 1m, expect: { event: control }`;
    expect((await judgeCheck(check, [reset("10:05"), reset("10:10"), K])).verdict).toBe(verdict);
  });

  test.each([
    ["first", "10:05", "not-observed"],
    ["first", "10:20", "pass"],
    ["last", "10:05", "pass"],
    ["last", "10:20", "not-observed"],
    ["any", "10:05", "pass"],
  ])("with triggers: %s, one answered at 10:10 and one in doubt at %s is a %s", async (triggers, clock, verdict) => {
    const check = `when: { event: failover }, triggers: ${triggers}, within: 1m, expect: { event: control }`;
    const doubtful = { ...reset(clock), doubt: "frames were lost" };
    expect((await judgeCheck(check, [doubtful, reset("10:10"), K])).verdict).toBe(verdict);
  });
});

describe("values carried from one event to the next", () => {
  cases("when: { event: failover, as: reset }, expect: { event: control, must: { seq: $reset.seq + 1 } }", [
    ["pass", "one more", [reset("10:10", { seq: 7 }), control("10:11", "P", { seq: 8 })]],
    ["fail", "another", [reset("10:10", { seq: 7 }), control("10:11", "P", { seq: 7 })]],
  ]);

  test("can be the step's answer", async () => {
    const answer = async (field) =>
      (await judgeCheck(`expect: { event: control, as: it }, answer: $it.${field}`, [control("10:11", "P")])).answer;
    expect([await answer("time"), await answer("type")]).toEqual(["2026-07-25T14:11:00.000000000Z", "P"]);
  });
});

describe("never", () => {
  cases("never: { event: control, seq: { min: 5, not: [7, 8] } }", [
    [
      "pass",
      "nothing matches",
      [control("10:10", "K", { seq: 4 }), control("10:10", "K", { seq: 7 }), control("11:00", "K", { seq: 5 })],
    ],
    ["fail", "one does", [control("10:00", "K", { seq: 5 })]],
    ["fail", "one does, and the input ends early", [control("10:00", "K", { seq: 5 })], { until: "10:30" }],
    ["not-observed", "the input ends early", [], { until: "10:30" }],
    ["not-observed", "the input was blind for a time", [], { blind: ["10:12", "10:13"] }],
  ]);
});

describe("count", () => {
  const trades = (count) => event("10:10", "trade", {}, { count });
  cases("count: { event: trade }, atLeast: 3, atMost: 5", [
    ["pass", "a tally counts as its messages", [trades(2), trades(3)]],
    ["fail", "too few", [trades(2)]],
    ["fail", "too many", [trades(6)]],
    ["not-observed", "more might have come", [trades(3)], { until: "10:30" }],
  ]);
});

describe("cover", () => {
  cases("cover: { event: control }, values: { type: [K, P], seq: [1-2, { min: 9 }] }", [
    [
      "pass",
      "every value",
      [control("10:10", "K"), control("10:10", "P", { seq: 2 }), control("10:10", "K", { seq: 10 })],
    ],
    ["not-observed", "one of a range is lacking", [control("10:10", "K"), control("10:10", "P", { seq: 10 })]],
  ]);
  cases("cover: { event: trade }, values: { line: { event: quote } }", [
    ["pass", "all that other events name", [event("10:10", "quote"), event("10:11", "trade")]],
    ["not-observed", "one that they name is lacking", [event("10:10", "quote", { line: 2 }), event("10:11", "trade")]],
    ["not-observed", "they name none", [event("10:11", "trade")]],
  ]);
});

describe("each and some", () => {
  const events = [control("10:10", "K"), event("09:50", "traffic", { line: 2 })];
  test("each needs every subject, and names the one at fault", async () => {
    expect((await judgeCheck("each: line, expect: { event: control }", events)).checks).toMatchObject([
      { verdict: "fail", subject: "line 2" },
    ]);
    expect((await judgeCheck("each: line, except: 2, expect: { event: control }", events)).verdict).toBe("pass");
  });
  cases("some: line, expect: { event: control }", [
    ["pass", "one will do", events],
    ["fail", "none does", events.slice(1)],
  ]);
});

test("a step whose checks are all optional and untriggered is not observed", async () => {
  expect((await judgeCheck("optional: true, when: { event: failover }, expect: { event: control }", [])).verdict).toBe(
    "not-observed",
  );
});

test("a check waits for a setting that has no value, and names it", async () => {
  const [check, top] = ["expect: { event: control, seq: $wanted }", "settings: { wanted: { type: number } }"];
  const events = [control("10:10", "K", { seq: 3 })];
  expect((await judgeCheck(check, events, { top })).checks).toMatchObject([
    { verdict: "pending", observed: expect.stringContaining("--set wanted=") },
  ]);
  expect((await judgeCheck(check, events, { top, set: ["wanted=3"] })).verdict).toBe("pass");
  expect((await judgeCheck(check, events, { top, set: ["wanted=4"] })).verdict).toBe("fail");
});

test("another role's step does not apply", async () => {
  const [step, top] = ["roles: b, checks: { id: c, expect: { event: control } }", "roles: [a, b]"];
  expect((await judgeStep(step, [], { top })).verdict).toBe("not-applicable");
  expect((await judgeStep(step, [], { top, role: "B" })).verdict).toBe("fail");
});

describe("the operator", () => {
  const check = "expect: { event: control }";

  test("settles a step that was not observed, with the answers file as evidence", async () => {
    const step = await judgeCheck(check, [], { until: "10:30", answers: "\ns: { answer: Success, note: by phone }" });
    expect(step).toMatchObject({ verdict: "pass", origin: "operator", answer: "Success", note: "by phone" });
    expect(step.checks.at(-1).evidence).toEqual([{ file: "answers.yaml", line: 2 }]);
  });

  test("adds a note to a failure, but never lifts it", async () => {
    const step = await judgeCheck(check, [], { answers: "s: { answer: pass, note: known issue }" });
    expect(step).toMatchObject({ verdict: "fail", origin: "wire", answer: null, note: "known issue" });
    expect(step.warnings).toEqual([expect.stringContaining("failed on the wire")]);
  });

  test("may fail a step that the wire passed", async () => {
    expect(await judgeCheck(check, [control("10:10", "K")], { answers: "s: fail" })).toMatchObject({
      verdict: "fail",
      origin: "operator",
    });
  });

  test("settles nothing with a note alone", async () => {
    expect((await judgeCheck(check, [], { until: "10:30", answers: "s: { note: looked fine }" })).verdict).toBe(
      "not-observed",
    );
  });

  test.each([
    ["", "pending", null],
    ["s: success", "pass", "Success"],
    ["s: not supported", "fail", "Not Supported"],
  ])("answers a question by its boxes: %j", async (answers, verdict, answer) => {
    expect(await judgeStep("ask: Did it?, boxes: [Success, Not Supported]", [], { answers })).toMatchObject({
      verdict,
      answer,
    });
  });
});
