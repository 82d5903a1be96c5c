import { MINUTE, type Millis, SECOND } from "../../base/time.js";
import type { Window } from "../../checklist/model.js";
import { RESET_REPEATS } from "../../protocols/opra/codes.js";
import type { ActInfo } from "../simulator.js";
import type { Gateway } from "./gateway.js";
import type { Stage, StagedLine } from "./stage.js";

/** What a key under `with` may be. */
export interface ValueRule {
  fits(typed: string): boolean;
  hint: string;
}

export interface OpraAct extends ActInfo {
  values?: Readonly<Record<string, ValueRule>>;
  /** How many lines of quotes and trades it takes. */
  fewestLines?: number;
}

/** An act of a script with a timetable. */
export interface Act extends OpraAct {
  /** Schedules what happens on the multicast lines. */
  play(stage: Stage, at: Millis, fault: string | undefined, values: Values, window: Window): void;
  /** What happens to a participant's input line at that time. */
  input?(gateway: Gateway): Promise<void>;
}

type Values = Readonly<Record<string, string>>;

export const wholeNumber = (least: number, most: number): ValueRule => ({
  fits: (typed) => /^\d+$/.test(typed) && Number(typed) >= least && Number(typed) <= most,
  hint: `write a number from ${least} to ${most}`,
});

const OUTAGE = 8 * SECOND;
const SITE_OUTAGE = 90 * SECOND;
const RESYNC_FAULTS = {
  "no-inquiry": "the participant sends data without asking N/L and N/R",
  "skipped-block": "the participant resumes one block too far on",
};

/** Keeps a category of the market's messages off every line. */
function withhold(stage: Stage, categories: string, from: Millis, to: Millis): void {
  stage.at(from, () => {
    stage.lets = ({ category }) => !categories.includes(category);
  });
  stage.at(to, () => {
    stage.lets = () => true;
  });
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
      const { lost = [], publisher } = line;
      line.lost = undefined;
      if (line.state === "trading") publisher.send(at + length, stage.burst(line));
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
  if (fault === "zero-quotes-first") publisher.send(at, zeroQuotes, "AB", true);
  if (fault !== "no-activation") publisher.control(at + 20, "P");
  if (fault === "zero-quote-missing") {
    // A participant may cancel its own quote, which would hide the fault; so that pair quotes again first.
    const [standing] = publisher.owed.values();
    if (standing) zeroQuotes.push({ ...standing, bidPrice: "1.00", bidSize: 1 });
  }
  if (fault !== "zero-quotes-first") publisher.send(at + 30, zeroQuotes, "AB", true);
}

export const ACTS: Readonly<Record<string, Act>> = {
  "start-of-day": {
    faults: { "no-start-of-day": "one line has no Start of Day" },
    values: { session: wholeNumber(0, 5) },
    fewestLines: 2,
    play(stage, at, fault, { session = "0" }) {
      stage.at(at, () => {
        for (const line of stage.all) {
          line.publisher.session = Number(session);
          line.publisher.startOfDay(at, fault && line === stage.lines[1] ? "" : "AB");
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
    faults: UNFILLED,
    input: (gateway) => gateway.expectData(),
    play(stage, at, fault) {
      if (fault) interrupt(stage, stage.lines.slice(0, 1), at + MINUTE, OUTAGE, fault);
      stage.at(at, () => {
        for (const line of stage.lines) line.state = "trading";
      });
    },
  },
  "market-open": {
    faults: { "no-trades": "no trade is sent in the window" },
    clientFaults: { "silent-input": "the participant sends only Line Integrity in the window" },
    // A step that shares the window may owe trades as well, and then this one cannot fail alone.
    offers: (fault, _, { steps }, step) =>
      fault !== "no-trades" || steps.every((other) => other === step || other.window.from !== step.window.from),
    input: (gateway) => gateway.expectData(),
    play(stage, at, fault, _, window) {
      if (fault === "no-trades") withhold(stage, "a", at - MINUTE, window.to);
    },
  },
  outage: {
    faults: UNFILLED,
    play: (stage, at, fault) => interrupt(stage, stage.lines, at, OUTAGE, fault),
  },
  "network-failure": {
    faults: UNFILLED,
    clientFaults: { ...RESYNC_FAULTS, "slow-return": "the participant stays away for longer than reconnectWithin" },
    input: (gateway) => gateway.interrupt(OUTAGE),
    play: (stage, at, fault) => interrupt(stage, stage.lines, at, OUTAGE, fault),
  },
  "input-failure": {
    faults: { ...UNFILLED, "quotes-stop": "no quote is sent for six minutes" },
    clientFaults: RESYNC_FAULTS,
    input: (gateway) => gateway.failHost(),
    play(stage, at, fault) {
      if (fault === "unfilled-gap") interrupt(stage, stage.lines.slice(0, 1), at, OUTAGE, fault);
      if (fault === "quotes-stop") withhold(stage, "kq", at, at + 6 * MINUTE);
    },
  },
  "partial-failover": {
    faults: UNFILLED,
    fewestLines: 2,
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
    clientFaults: RESYNC_FAULTS,
    values: { resetTo: wholeNumber(1, 0xffff_0000) },
    input: (gateway) => gateway.failSite(SITE_OUTAGE),
    play(stage, at, fault, { resetTo = "1" }) {
      const back = at + SITE_OUTAGE;
      stage.at(at, () => {
        for (const line of [...stage.lines, ...stage.quiet]) line.state = "down";
      });
      stage.at(back, () => {
        for (const [index, line] of stage.lines.entries()) {
          const own = index === stage.lines.length - 1 ? fault : undefined;
          failOver(line, back, Number(resetTo), own);
          line.state = own === "no-data" ? "idle" : "trading";
        }
        for (const line of stage.quiet) {
          failOver(line, back, Number(resetTo), undefined);
          line.state = "idle";
        }
      });
      interrupt(stage, stage.lines, back + 300 * SECOND, 8 * SECOND, fault);
    },
  },
};
