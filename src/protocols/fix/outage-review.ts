import { placeOf } from "../../base/place.js";
import type { Drill, Failure } from "./drill.js";
import { type Outage, recoveryOf } from "./outages.js";

/** Reports a lost connection: when it went and came back, what was missed, and what became of the orders. */
export function reviewOutage(
  drill: Drill,
  failure: Failure,
  { lostAt, how, approximate, backAt, attempts }: Outage,
): void {
  const { session, settings, end } = drill;
  const resting = drill.resting(lostAt.time);
  drill.emit("disconnected", lostAt, { failure, how, approximate, session: session.name });
  drill.setUp(failure, lostAt, resting);
  if (!backAt) return;
  drill.emit("reconnected", backAt, { failure, attempts, away: backAt.time - lostAt.time });

  const { doneAt, rejectedAt, heartbeatsUnlogged, ...recovery } = recoveryOf(
    session,
    lostAt,
    backAt,
    settings.settleTime,
  );
  const next = drill.nextMilestone(backAt.time);
  const mayYetCome = end - backAt.time < settings.settleTime && next > end;
  const losses = session.losses.map(({ since, at, reason }) => ({ from: since, to: at.time, reason }));
  const missedByInput = [...losses, ...session.unwatched].find(
    ({ from, to }) => to > lostAt.time - settings.settleTime && from < backAt.time + settings.settleTime,
  );
  const excuse = heartbeatsUnlogged
    ? "the log leaves heartbeats out, and they may be all that is missing"
    : (missedByInput?.reason ?? (mayYetCome ? "the input ends before the resend was due" : undefined));
  const rejectUnseen = recovery.replayed > 0 ? drill.whyRejectUnseen(backAt.time, doneAt.time) : undefined;
  drill.emit(
    "recovery",
    backAt,
    { failure, ...recovery, rejected: rejectedAt !== undefined },
    {
      related: [doneAt, rejectedAt].flatMap((each) => (each ? placeOf(each) : [])),
      doubt: recovery.reset || rejectedAt ? undefined : recovery.outstanding > 0 ? excuse : rejectUnseen,
    },
  );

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
