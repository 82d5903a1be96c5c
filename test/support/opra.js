import { parseTimeOfDay } from "../../src/base/time.ts";
import { Zone } from "../../src/base/zone.ts";
import { udpFrame } from "../../src/net/frames.ts";
import { ACTS } from "../../src/simulate/opra/acts.ts";
import { Publisher } from "../../src/simulate/opra/publisher.ts";
import { Stage } from "../../src/simulate/opra/stage.ts";
import { Random } from "../../src/simulate/random.ts";
import { judgeFrames } from "./judging.js";

const ZONE = new Zone("America/New_York");

/** A time on the day of the 2026 test. */
export const at = (clock, date = "2026-07-25") => ZONE.instant(date, parseTimeOfDay(clock));

export const SPY = { participant: "C", symbol: "SPY", expiration: "2026-09-18", putCall: "C", strike: "450.0" };
export const quote = (more) => ({
  category: "q",
  ...SPY,
  bidPrice: "1.00",
  bidSize: 5,
  offerPrice: "1.10",
  offerSize: 5,
  ...more,
});
export const zero = (more) => ({ category: "k", ...SPY, ...more });
export const trade = (more) => ({ category: "a", type: "I", ...SPY, volume: 1, price: "1.05", ...more });

/** The frames that `play` sends on line 1. It is given the line, and the list of datagrams so far to tamper with. */
export function onLine(play, options) {
  const datagrams = [];
  const line = new Publisher(options?.line ?? 1, (datagram) => datagrams.push(datagram), options);
  line.next = 5000;
  play(line, datagrams);
  return datagrams.sort((a, b) => a.time - b.time).map(udpFrame);
}

/**
 * A test day on lines 1, 2 and 3 that passes steps 2 to 8, for `change` to spoil. Lines 1 and 3 move at 10:06, the site
 * fails at 10:24, and the lines are reset at 10:25:30.
 */
export function day(
  change = () => {},
  { from = "08:20", to = "11:00:30", lines = [1, 2, 3], without = [], seed = 1 } = {},
) {
  const stage = new Stage(
    lines.map((line) => ({ line })),
    "2026-09-18",
    new Random(seed),
  );
  const act = (name, clock, fault, values = {}) => ACTS[name].play(stage, at(clock), fault, values);
  for (const { publisher } of stage.lines) publisher.next = 70_000;
  const usual = { trading: from, "partial-failover": "10:06", "site-failover": "10:24" };
  for (const [name, clock] of Object.entries(usual))
    if (!without.includes(name) && at(clock) >= at(from)) act(name, clock);
  const line = (number) => stage.lines[lines.indexOf(number)];
  change({ act, line, lines: stage.lines, when: (clock, action) => stage.at(at(clock), () => action(at(clock))) });
  return [...stage.play(at(from), at(to))].map(udpFrame);
}

export const judge = (frames, options) => judgeFrames("opra-failover-2026", frames, options);
const within =
  (from, to) =>
  ({ time }) =>
    time >= from && time < to;
export const between = (frames, from, to) => frames.filter(within(at(from), at(to)));
export const except = (frames, from, to) => [...between(frames, "00:00", from), ...between(frames, to, "23:59")];
