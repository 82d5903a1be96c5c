import { afterEach, expect, test, vi } from "vitest";
import { timestampOf } from "../../src/base/time.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { YamlFile } from "../../src/base/yaml/yaml-file.ts";
import { compile } from "../../src/checklist/compile.ts";
import { checklistFrom } from "../../src/checklist/load.ts";
import { CheckJudge } from "../../src/judge/check-judge.ts";
import { Judge } from "../../src/judge/judge.ts";
import { Random } from "../../src/simulate/random.ts";
import { DEPTH, PATIENT } from "../properties/support.js";
import { at } from "../support/opra.js";

afterEach(() => vi.restoreAllMocks());

const HEAD = "format: 1\nid: t\nprotocol: opra\ndate: 2026-07-25\nzone: America/New_York\n";

/** Each form, with tallies in each of its parts. */
const CHECKS = [
  "expect: { event: quote, site: dr }",
  "expect: [{ event: trade }, { event: zero-quote }], never: { event: quote, site: dr }",
  "expect: { event: trade }, afterwards: 2m",
  "when: { event: failover }, within: 1m, expect: { event: trade, must: { site: dr } }",
  "when: { event: failover }, after: 30s, triggers: last, expect: { event: quote }",
  "when: { event: zero-quote }, triggers: first, within: 20s, expect: { event: trade }",
  "when: { event: trade, site: dr }, triggers: any, within: 20s, expect: { event: quote, site: production }",
  "given: { event: trade, site: dr }, expect: { event: failover }",
  "never: { event: zero-quote, site: dr }",
  "never: { event: quote, site: dr }, until: { event: trade }",
  "when: { event: failover }, within: 1m, never: { event: quote, site: production }",
  "when: { event: zero-quote }, after: 10s, within: 40s, every: { event: trade, must: { retransmitted: false } }",
  "when: { event: failover, as: reset }, every: { event: quote, line: $reset.line, must: { site: dr } }",
  "when: { event: failover }, after: 1m, never: { event: quote }, until: { event: trade }",
  "failsOn: { event: trade, retransmitted: true }",
  "throughout: { event: quote }, silence: 2m",
  "count: { event: trade }, atLeast: 50",
  "cover: { event: trade }, values: { site: [dr, production] }",
];

/** Few kinds of tally, so that each has many, and those of one kind share their fields as a line's do. */
function eventsOf(random) {
  const kinds = Array.from({ length: 2 + random.below(8) }, () => ({
    type: random.pick(["quote", "trade", "zero-quote"]),
    fields: {
      line: 1 + random.below(2),
      site: random.pick(["dr", "dr", "production", "production", undefined]),
      retransmitted: random.below(8) === 0,
    },
  }));
  const events = [];
  for (let time = at("09:40"); time < at("10:40"); time += random.pick([0, 1000, 5000, 20_000])) {
    const seen = { time, place: { file: "f", frame: events.length + 1, ...timestampOf(time) } };
    const failover = { type: "failover", fields: { line: 1 + random.below(2), site: "dr", seq: 1 } };
    const tally = { ...random.pick(kinds), count: 1 + random.below(9), until: time + random.below(5000) };
    events.push({ ...seen, ...(random.below(60) === 0 ? failover : tally) });
  }
  return events;
}

function judged(checklist, events) {
  const judge = new Judge(checklist);
  for (const event of events) judge.event(event);
  judge.advance(Infinity);
  return judge.results(new Map(), new Warnings());
}

test.for(CHECKS)("the result is as if every tally were heard, for %s", PATIENT, async (check) => {
  const take = vi.spyOn(CheckJudge.prototype, "take");
  const hearings = (work) => [work(), take.mock.calls.splice(0).length];
  let spared = 0;
  for (const group of ["", "each: line,"]) {
    const step = `{ id: s, title: S, window: { from: 10:00, to: 10:15 }, checks: { id: c, ${group} ${check} } }`;
    const checklist = await compile(await checklistFrom(new YamlFile("t.yaml", `${HEAD}steps: [${step}]`)), {});
    for (let seed = 0; seed < 30 * DEPTH; seed++) {
      const events = eventsOf(new Random(seed));
      const [quick, few] = hearings(() => judged(checklist, events));
      const ignoring = vi.spyOn(CheckJudge.prototype, "ignoresUntil").mockReturnValue(undefined);
      const [full, all] = hearings(() => judged(checklist, events));
      ignoring.mockRestore();
      take.mockClear();
      expect(quick).toEqual(full);
      spared += all - few;
    }
  }
  expect(spared).toBeGreaterThan(0);
});
