import { type Millis, SECOND } from "../../base/time.js";
import { RESET_REPEATS } from "../../protocols/opra/codes.js";
import type { Stage, StagedLine } from "./stage.js";

/** One thing that OPRA does in a test, which a checklist's step names under `rehearse`. */
export interface Act {
  /** The ways in which it can go wrong, each of which must fail its step. */
  faults: Readonly<Record<string, string>>;
  play(stage: Stage, at: Millis, fault: string | undefined, values: Readonly<Record<string, string>>): void;
}

const UNFILLED = { "unfilled-gap": "one line's gap is never retransmitted" };

/** The lines lose what is sent for `length`; it is retransmitted shortly after they come back. */
function interrupt(
  stage: Stage,
  lines: readonly StagedLine[],
  at: Millis,
  length: Millis,
  fault: string | undefined,
): void {
  stage.at(at, () => {
    for (const line of lines) line.lost = [];
  });
  stage.at(at + length, () => {
    for (const [index, line] of lines.entries()) {
      const { lost = [], publisher, market } = line;
      line.lost = undefined;
      publisher.send(at + length, market.burst());
      if (fault !== "unfilled-gap" || index > 0) publisher.retransmit(at + length + 1.5 * SECOND, lost);
    }
  });
}

function failOver({ publisher }: StagedLine, at: Millis, resetTo: number, fault: string | undefined): void {
  publisher.site = fault === "reset-from-production" ? "production" : "dr";
  if (fault !== "no-reset")
    publisher.reset(at, fault === "wrong-reset-number" ? resetTo + 500 : resetTo, RESET_REPEATS);
  publisher.site = "dr";
  const zeroQuotes = [...publisher.owed.values()].slice(fault === "zero-quote-missing" ? 1 : 0);
  if (fault === "zero-quotes-first") publisher.send(at, zeroQuotes);
  if (fault !== "no-activation") publisher.control(at + 20, "P");
  if (fault === "zero-quote-missing") {
    // A participant may cancel its own quote, which would hide the fault; so that pair quotes again first.
    const [standing] = publisher.owed.values();
    if (standing) zeroQuotes.push({ ...standing, bidPrice: "1.00", bidSize: 1 });
  }
  if (fault !== "zero-quotes-first") publisher.send(at + 30, zeroQuotes);
}

export const ACTS: Readonly<Record<string, Act>> = {
  "start-of-day": {
    faults: { "no-start-of-day": "one line has no Start of Day" },
    play(stage, at, fault) {
      stage.at(at, () => {
        for (const [index, line] of stage.lines.entries()) {
          line.publisher.startOfDay(at, fault && index === 1 ? "" : "AB");
          line.state = "idle";
        }
        for (const line of stage.others) {
          line.publisher.startOfDay(at);
          line.state = "idle";
        }
      });
    },
  },
  "open-interest": {
    faults: { "no-open-interest": "the extended session sends none" },
    play(stage, at, fault) {
      stage.at(at, () => {
        for (const { publisher, market } of fault ? [] : stage.others) publisher.send(at, market.openInterest());
      });
    },
  },
  trading: {
    faults: {},
    play(stage, at) {
      stage.at(at, () => {
        for (const line of stage.lines) line.state = "trading";
      });
    },
  },
  outage: {
    faults: UNFILLED,
    play: (stage, at, fault) => interrupt(stage, stage.lines, at, 8 * SECOND, fault),
  },
  "partial-failover": {
    faults: UNFILLED,
    play(stage, at, fault) {
      const moving = stage.lines.filter((_, index) => index % 2 === 0);
      interrupt(stage, moving, at, 20 * SECOND, fault);
      stage.at(at, () => {
        for (const { publisher } of moving) publisher.site = "dr";
      });
    },
  },
  "site-failover": {
    faults: {
      ...UNFILLED,
      "no-reset": "one line is activated with no reset",
      "wrong-reset-number": "one line is reset to another number",
      "reset-from-production": "one line's reset comes from the production site",
      "no-activation": "one line has no activation message",
      "zero-quotes-first": "one line has its zero quotes before activation",
      "zero-quote-missing": "one live quote gets no zero quote",
      "no-data": "one line carries no quotes or trades afterwards",
    },
    play(stage, at, fault, { resetTo = "1" }) {
      const back = at + 90 * SECOND;
      stage.at(at, () => {
        for (const line of stage.lines) line.state = "down";
      });
      stage.at(back, () => {
        for (const [index, line] of stage.lines.entries()) {
          const own = index === stage.lines.length - 1 ? fault : undefined;
          failOver(line, back, Number(resetTo), own);
          line.state = own === "no-data" ? "idle" : "trading";
        }
      });
      interrupt(stage, stage.lines, back + 300 * SECOND, 8 * SECOND, fault);
    },
  },
};
