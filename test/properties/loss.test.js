import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/run/prepare.ts";
import { faultsOf, ownName } from "../../src/simulate/faults.ts";
import { loadSimulator } from "../../src/simulate/registry.ts";
import { stepOf } from "../support/judging.js";
import { anyPlace, DEPTH, holds, PATIENT, recorded, without } from "./support.js";

/**
 * What a failing capture loses must not pass its step. The exceptions are those in which the expected result is really
 * in what is left.
 */
const EXCEPTIONS = [
  {
    why: "the expected result is complete, and the capture ends before what spoilt it",
    faults: /^(rejects-|wrong-book-level|unknown-odd-lot|timeout-logout|unfilled-gap@2)/,
    applies: ({ kept, failure }) => kept.at(-1).number < Math.max(...failure),
  },
  {
    why: "the capture starts after the order or the gap, and what it does have is in order",
    faults: /^(status-omits-order|status-shows-unreported-fill|unfilled-gap@2)/,
    applies: ({ kept }) => kept[0].number > 1,
  },
  {
    why: "the one bad message is lost, and all that the condition lists was seen and decoded",
    faults: /^short-message/,
    applies: ({ kept, failure }) => !kept.some(({ number }) => failure.includes(number)),
  },
  {
    why: "the attempt that failed is lost, and a later one succeeds",
    faults: /^(no-send-key|unasked-change|no-refresh-request@6.1)/,
    applies: ({ failure, proof }) => Math.max(...proof) > Math.max(...failure),
  },
  {
    why: "the whole refresh that failed is lost, and the next logon has a complete one",
    faults: /^no-refresh-complete@6.1/,
    applies: ({ kept, failure, proof }) =>
      Math.max(...proof) > Math.max(...failure) &&
      !kept.some(({ number }) => number >= Math.min(...failure) && number <= Math.max(...failure)),
  },
];

const OPRA = { lines: "1-2", set: ["requiredLines=1-2"] };
/** `quick` picks the faults for an ordinary run; each kind is then played in one step only. */
const SCRIPTS = [
  { id: "nyse-ccg-failure-recovery", runs: 12, quick: /orders|refused|accepted|status-(cut|omits|shows)/ },
  { id: "hkex-mmdh", runs: 6, options: { "peak-rate": 2 }, quick: /book-level|skips-one|stale.*6.2|late@8.2/ },
  { id: "opra-failover-2026", runs: 6, options: OPRA, quick: /quote-missing/ },
  { id: "opra-failover-2026", runs: 6, options: { ...OPRA, role: "participant" }, by: "client", quick: /inquiry@6/ },
  { id: "opra-symbol-distribution-2020", runs: 6, options: { set: ["requiredLines=1-48"] }, quick: /series@2/ },
  { id: "opra-series-mapping", runs: 6, quick: /@3/ },
];

const framesOf = (checks) => checks.flatMap(({ evidence }) => evidence.flatMap(({ frame }) => frame ?? []));

/** Lists of [first, last] frames to lose, mostly near the evidence of the failure. */
function losses(count, failure) {
  const near = fc
    .tuple(fc.constantFrom(...failure), fc.constantFrom(1, 4, 15, 60), anyPlace)
    .map(([frame, reach, place]) => Math.min(count, Math.max(1, frame - reach + (place % (2 * reach + 1)))));
  const point = fc.oneof(
    near,
    near,
    anyPlace.map((place) => 1 + (place % count)),
  );
  const loss = fc.oneof(
    point.map((frame) => [1, frame]),
    point.map((frame) => [frame, count]),
    point.map((frame) => [frame, frame]),
    fc.tuple(point, point).map((ends) => ends.sort((a, b) => a - b)),
  );
  return fc.oneof(
    fc.tuple(loss),
    fc.tuple(loss, loss),
    fc.array(
      point.map((frame) => [frame, frame]),
      { minLength: 2, maxLength: 6 },
    ),
  );
}

for (const { id, runs, options, by, quick } of SCRIPTS) {
  const { checklist } = await prepare({ checklist: id, ...options });
  const all = faultsOf(await loadSimulator(checklist), checklist).filter((fault) => fault.by === (by ?? fault.by));
  const few = all.filter(({ name }) => quick.test(name));
  const faults =
    DEPTH > 1 ? all : few.filter((fault) => fault === few.find((each) => ownName(each) === ownName(fault)));

  describe(`no loss from a capture of ${id} ${options?.role ?? ""} passes the step that failed by`, PATIENT, () => {
    test.each(faults)("$name", async ({ name, step }) => {
      const { section } = checklist.steps.find((each) => each.id === step);
      const part = section ? { section: [section] } : { only: [step] };
      const { frames, judge } = await recorded(id, { ...options, ...part, fault: name });
      const whole = stepOf(judge(frames), step);
      expect(whole.verdict).toBe("fail");
      const failure = framesOf(whole.checks.filter(({ verdict }) => verdict === "fail"));
      await holds(runs, losses(frames.length, failure), (lost) => {
        const kept = without(frames, lost);
        const { verdict, checks } = stepOf(judge(kept), step);
        if (verdict !== "pass") return;
        const proof = framesOf(checks).map((frame) => kept[frame - 1].number);
        const excepted = EXCEPTIONS.some(
          ({ faults, applies }) => faults.test(name) && applies({ kept, failure, proof }),
        );
        expect(
          excepted,
          `of ${frames.length} frames, ${failure} failed; now: ${checks.map(({ observed }) => observed).join(" | ")}`,
        ).toBe(true);
      });
    });
  });
}
