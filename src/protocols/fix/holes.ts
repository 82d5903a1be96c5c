import { formatRange } from "../../base/ranges.js";
import type { Millis } from "../../base/time.js";
import { type Outage, recoveryOf } from "./outages.js";
import type { FixSession, Party } from "./session.js";

/** Messages are missing for good. They were sent at some time from `since`, and their lack showed at `time`. */
export interface Hole {
  since: Millis;
  time: Millis;
  reason: string;
}

/** What one side sent, and the input lacks. */
export function holesOf(session: FixSession, party: Party): Hole[] {
  const whose = party === session.client ? "client's" : "exchange's";
  const gaps = session.openGaps(party).filter(({ atLogon }) => !atLogon);
  return [
    ...gaps.map(({ since, at, first, end }) => ({
      since,
      time: at.time,
      reason: `the input lacks the ${whose} MsgSeqNum ${formatRange(first, end - 1)}`,
    })),
    ...session.unwatched.map(({ from, to, reason }) => ({ since: from, time: to, reason })),
    ...session.losses
      .filter((loss) => loss.party === party)
      .map(({ since, at, reason }) => ({ since, time: at.time, reason })),
  ];
}

/** The exchange's messages that the client itself never got back after an outage. */
export function unrecovered(session: FixSession, outages: readonly Outage[], settleTime: Millis): Hole[] {
  return outages.flatMap(({ lostAt, backAt }) => {
    const recovery = backAt && recoveryOf(session, lostAt, backAt, settleTime);
    const lost = recovery && (recovery.reset || (recovery.outstanding > 0 && !recovery.heartbeatsUnlogged));
    return lost ? { since: backAt.time, time: backAt.time, reason: "the missed messages were not recovered" } : [];
  });
}

/** Why a message sent in this span may be missing. */
export function whyMissing(holes: readonly Hole[], from: Millis, to: Millis): string | undefined {
  return holes.find(({ since, time }) => time > from && (since < to || time <= to))?.reason;
}
