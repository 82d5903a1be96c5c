import { formatRange } from "../../base/ranges.js";
import type { Millis } from "../../base/time.js";
import { listed } from "../../base/words.js";
import type { Moment } from "../../net/stream.js";
import { type Span, sizeOf, strikeOut } from "../spans.js";
import type { FixSession } from "./session.js";

/** A logged-on connection that ended without a Logout. */
export interface Outage {
  lostAt: Moment;
  how: string;
  /** Only the last message before the silence is known. */
  approximate: boolean;
  /** The client is known to have ended it. */
  byClient: boolean;
  /** The exchange's Logon reply. */
  backAt: Moment | undefined;
  attempts: number;
}

export function outagesOf(session: FixSession): Outage[] {
  const { logons, logouts, ends, attempts, client, first } = session;
  const replies = logons.filter(({ party }) => party !== client);
  const joinedLate = logons[0] ? logons[0].before !== undefined : true;
  const starts = [...(joinedLate ? [first] : []), ...replies.map(({ at }) => at)];
  return starts.flatMap((start, index) => {
    const backAt = starts[index + 1];
    const inPeriod = ({ time }: Moment): boolean => time > start.time && time <= (backAt?.time ?? Infinity);
    const retries = logons.filter(({ party, at }) => party === client && inPeriod(at) && at.time - start.time > 1);
    const end = ends.find(({ at }) => inPeriod(at));
    const next = retries[0] ?? replies.find(({ at }) => at === backAt);
    const lostAt =
      end && end.at.time <= (next?.at.time ?? Infinity)
        ? end.at
        : next && (next.before && inPeriod(next.before) ? next.before : start);
    // An event log may be stamped to the second only, and so seem to end the connection before its Logout.
    const limit = Math.min(next?.at.time ?? Infinity, (lostAt?.time ?? 0) + 1000);
    if (!lostAt || logouts.some(({ at }) => inPeriod(at) && at.time <= limit)) return [];
    const approximate = lostAt !== end?.at;
    // A connection that ended while nobody listened may have gone down with our own tap.
    if (
      approximate &&
      session.unwatched.some(({ from, to }) => to >= lostAt.time && from <= (backAt?.time ?? Infinity))
    )
      return [];
    const by = end?.by === undefined ? "" : ` from the ${end.by === client ? "client" : "exchange"}`;
    // An engine's log has a line for the attempt that succeeds too; TCP tells only of those that fail.
    const tried = attempts.filter((at) => inPeriod(at) && at.time >= lostAt.time);
    const failed = tried[0]?.inLog
      ? tried.length - Number(backAt !== undefined)
      : tried.length + retries.length - Number(backAt !== undefined);
    return {
      lostAt,
      how: approximate ? "the last message before the silence" : `${end?.how}${by}`,
      approximate,
      byClient: !approximate && end?.by === client,
      backAt,
      attempts: Math.max(0, failed),
    };
  });
}

/** The one that is the exchange's failure. A client closes first only if that was silent, so those come last. */
export function failureAmong(outages: readonly Outage[]): Outage | undefined {
  return outages.find(({ byClient }) => !byClient) ?? outages[0];
}

export interface Recovery {
  missed: number;
  replayed: number;
  gapFilled: number;
  gapFilledRanges: string;
  outstanding: number;
  ranges: string;
  reset: boolean;
  requested: boolean;
  /** Where the client rejected an ExecutionReport that was sent again. */
  rejectedAt: Moment | undefined;
  /** When the last of it came. */
  doneAt: Moment;
  /** The log leaves heartbeats out and has no ResendRequest, so its gap may be only those. */
  heartbeatsUnlogged: boolean;
}

const listSpans = (spans: readonly Span[]): string =>
  listed(
    spans.map(({ first, end }) => formatRange(first, end - 1)),
    "and",
    10,
  );

/** What became of the exchange's messages that were missed from `lostAt` to `backAt`. */
export function recoveryOf(session: FixSession, lostAt: Moment, backAt: Moment, settleTime: Millis): Recovery {
  const { gaps, resets } = session.directions[session.server];
  const soon = ({ at }: { at: Moment }): boolean => at.time >= backAt.time && at.time <= backAt.time + settleTime;
  // A gap may show before the Logon reply, at a Logout that turns an earlier attempt away.
  const own = gaps.filter(({ at }) => at.time > lostAt.time && at.time <= backAt.time);
  const request = session.resendRequests.find((each) => each.party === session.client && soon(each));
  const logon = session.logons.findLast(({ party, at }) => party === session.client && at.time <= backAt.time);
  const asked = request?.begin ?? logon?.nextExpected;
  const unlogged = session.heartbeats === 0 && backAt.inLog === true;
  // Where heartbeats are not logged, the client knows better than the log which number it was waiting for.
  const owed = strikeOut(
    own.flatMap(({ missing }) => missing),
    { first: 0, end: unlogged ? (asked ?? 0) : 0 },
  ).left;
  const outstanding = sizeOf(owed);
  const skipped = own.flatMap((gap) => gap.skipped);
  const [replayed, gapFilled] = [own.reduce((sum, gap) => sum + gap.replayed, 0), sizeOf(skipped)];
  const filledAt = own.findLast((gap) => gap.filledAt)?.filledAt;
  const wasMissed = (seq: number): boolean => own.some(({ first, end }) => seq >= first && seq < end);
  return {
    ...{ missed: replayed + gapFilled + outstanding, replayed, gapFilled, outstanding },
    gapFilledRanges: listSpans(skipped),
    ranges: listSpans(owed),
    reset: resets.some((each) => (each.atLogon ? each.at.time === backAt.time : soon(each) && outstanding > 0)),
    requested: asked !== undefined,
    rejectedAt: replayed > 0 ? session.rejection("8", backAt.time, wasMissed) : undefined,
    doneAt: filledAt ?? backAt,
    heartbeatsUnlogged: unlogged && asked === undefined && outstanding > 0,
  };
}
