import { placeOf } from "../../base/place.js";
import { listed } from "../../base/words.js";
import type { Moment } from "../../net/stream.js";
import type { Drill, Failure } from "./drill.js";
import { undelivered } from "./drop-copy.js";
import { type Outage, recoveryOf } from "./outages.js";
import type { FixSession } from "./session.js";
import type { Trade } from "./trades.js";

const MOST_NAMED = 5;

/**
 * Reports a lost connection: when it went and came back, what was missed, and what became of the orders. `other` is the
 * drop copy, or for its own failure order entry.
 */
export function reviewOutage(
  drill: Drill,
  failure: Failure,
  { lostAt, how, approximate, backAt, attempts }: Outage,
  other: FixSession | undefined,
): void {
  const { session, settings } = drill;
  const resting = drill.resting(lostAt.time);
  drill.emit("disconnected", lostAt, { failure, how, approximate, session: session.name });
  drill.setUp(failure, lostAt, resting);
  if (!backAt) return;
  drill.emit("reconnected", backAt, { failure, attempts, away: backAt.time - lostAt.time });

  const doneAt = reviewRecovery(drill, failure, lostAt, backAt, other);
  const next = drill.nextMilestone(backAt.time);
  const span = {
    from: lostAt.time,
    settled: doneAt.time,
    until: Math.min(next - 0.01, doneAt.time + settings.settleTime),
  };
  if (failure === "drop-copy") {
    drill.fate(failure, "available", backAt, resting, () => true, span, false);
    return;
  }
  for (const kind of ["limit", "gtc"] as const) {
    drill.fate(failure, kind, backAt, resting, (order) => order.kind === kind, span, true);
  }
}

/** Returns when the last of what was missed came. */
function reviewRecovery(drill: Drill, failure: Failure, lostAt: Moment, backAt: Moment, other?: FixSession): Moment {
  const { session, end } = drill;
  const { settleTime } = drill.settings;
  const { doneAt, rejectedAt, heartbeatsUnlogged, ...recovery } = recoveryOf(session, lostAt, backAt, settleTime);
  const mayYetCome = end - backAt.time < settleTime && drill.nextMilestone(backAt.time) > end;
  const [since, until] = [lostAt.time - settleTime, backAt.time + settleTime];
  const losses = session.losses.map(({ since, at, reason }) => ({ from: since, to: at.time, reason }));
  const missedByInput = [...losses, ...session.unwatched].find(({ from, to }) => to > since && from < until);
  const excuse = heartbeatsUnlogged
    ? "the log leaves heartbeats out, and they may be all that is missing"
    : (missedByInput?.reason ?? (mayYetCome ? "the input ends before the resend was due" : undefined));
  const rejectUnseen = recovery.replayed > 0 ? drill.whyRejectUnseen(backAt.time, doneAt.time) : undefined;
  const broken = recovery.reset || rejectedAt !== undefined;
  const doubt = broken ? undefined : recovery.outstanding > 0 ? excuse : rejectUnseen;

  // A gap fill settles the numbers whatever it passed over. Only the other session can show that it was a trade.
  const inOutage = ({ at, recovered }: Trade): boolean =>
    at.time > since && at.time <= (recovered ? until : backAt.time);
  const lost = other ? undelivered(session, other, inOutage) : [];
  const [there, here] = failure === "drop-copy" ? ["order entry", "the drop copy"] : ["the drop copy", "order entry"];
  const fills = lost.map(
    ({ execId, quantity, price, order }) => `${execId} (${quantity} at ${price}, order ${order.name})`,
  );
  const unsettled = lost.length > 0 && !broken && recovery.outstanding === 0;
  drill.emit(
    "recovery",
    backAt,
    { failure, ...recovery, rejected: rejectedAt !== undefined, undelivered: lost.length },
    {
      related: [doneAt, rejectedAt, ...lost.slice(0, MOST_NAMED).map(({ at }) => at)].flatMap((each) =>
        each ? placeOf(each) : [],
      ),
      doubt,
      ...(unsettled && {
        pending: true,
        doubt: `${there} has ${lost.length > 1 ? "fills" : "a fill"} that ${here} never delivered: ${listed(fills, "and", MOST_NAMED)}; ask the exchange why, and answer with --answers`,
      }),
    },
  );
  return doneAt;
}
