import { placeOf } from "../../base/place.js";
import { type Millis, SECOND } from "../../base/time.js";
import { listed } from "../../base/words.js";
import type { Moment } from "../../net/stream.js";
import type { Drill, Failure } from "./drill.js";
import type { Order } from "./order.js";
import type { StatusRequest } from "./session.js";
import type { Spell } from "./spells.js";

/** An exchange may pull the orders just before it says why. */
const LEAD = SECOND / 2;
const MOST_SUBMISSIONS = 200;

/** Reports a spell of unavailable contracts. `until` is when the next one starts. */
export function reviewSpell(drill: Drill, failure: Failure, spell: Spell, until: Millis): void {
  const { at, contracts, endAt } = spell;
  const notices = drill.session.availability.filter(
    (each) =>
      each.at.time >= at.time && each.at.time <= (endAt?.time ?? until) && each.contracts.some(({ down }) => down),
  );
  const rejection = drill.session.rejection("UC", at.time, (seq) => notices.some((each) => each.seq === seq));
  drill.emit(
    "unavailable",
    at,
    { failure, contracts: listed([...contracts.keys()], "and", 12), rejected: rejection !== undefined },
    rejection
      ? { related: [placeOf(rejection)] }
      : { doubt: drill.whyRejectUnseen(at.time, (notices.at(-1)?.at ?? at).time) },
  );
  const justPulled = drill.resting(at.time - LEAD).filter((order) => {
    const report = order.reportAt(at.time);
    return (
      report?.state === "pulled" &&
      !drill.outages.some(({ backAt }) => backAt && Math.abs(report.at.time - backAt.time) < LEAD)
    );
  });
  const resting = [...justPulled, ...drill.resting(at.time)];
  drill.setUp(failure, at, resting);
  const last = Math.min(drill.nextMilestone(at.time) - 0.01, (endAt?.time ?? Infinity) + drill.settings.settleTime);
  const span = { from: at.time - LEAD, settled: at.time, until: last };
  drill.fate(failure, "available", at, resting, ({ contract }) => !contracts.has(contract), span, false);
  drill.fate(failure, "unavailable", at, resting, ({ contract }) => contracts.has(contract), span, true);
  const sent = drill.session.orders.filter(({ sentAt }) => sentAt && sentAt.time > at.time && sentAt.time < until);
  reviewSubmissions(drill, failure, spell, sent);
  if (spell.restartAt) reviewMassStatus(drill, failure, spell.restartAt, spell, sent, until);
}

function reviewSubmissions(
  drill: Drill,
  failure: Failure,
  { at, contracts, endAt }: Spell,
  sent: readonly Order[],
): void {
  const counts = new Map<string, number>();
  for (const { sentAt, contract, firstReport: answer, name } of sent) {
    const { time } = sentAt as Moment;
    const down = contracts.get(contract);
    // An order that crosses its contract's change of state proves nothing either way.
    if (
      down ? time < down.from || (time < down.to && (answer?.at.time ?? 0) > down.to) : time > (endAt?.time ?? Infinity)
    )
      continue;
    const into = !down ? "available" : time < down.to ? "unavailable" : "restored";
    const state = answer && (answer.state === "rejected" || answer.state === "pulled" ? "rejected" : "active");
    const key = `${into} ${state}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    if ((counts.get(key) as number) > MOST_SUBMISSIONS) continue;
    // A UC that the input lacks may have changed the contract's state since the last one seen.
    const known = !down ? at.time : time < down.to ? down.from : down.to;
    const doubt = answer ? drill.whyBlind(known, answer.at.time) : "the input has no answer to it";
    drill.emit(
      "submission",
      sentAt as Moment,
      { failure, into, order: name, contract, state: state ?? null },
      { related: answer && [placeOf(answer.at)], doubt },
    );
  }
}

function reviewMassStatus(
  drill: Drill,
  failure: Failure,
  restartAt: Moment,
  { contracts, endAt }: Spell,
  sent: readonly Order[],
  until: Millis,
): void {
  const { session, settings, end } = drill;
  const after = ({ time }: Moment): boolean => time > (endAt?.time ?? Infinity) && time < until;
  const [order, logout] = [
    sent.find(({ sentAt }) => after(sentAt as Moment)),
    session.logouts.find(({ party, at }) => party === session.client && after(at)),
  ];
  const wentOn = order?.sentAt ?? logout?.at;
  const request = session.statusRequests.find(
    ({ at, scope }) =>
      at.time >= restartAt.time &&
      at.time < Math.min(until, wentOn?.time ?? Infinity) &&
      (!scope || contracts.has(scope)),
  );
  if (!request) {
    const fault = order
      ? `the client sent order ${order.name} with no Order Mass Status Request for the restored contracts first`
      : "the client logged out with no Order Mass Status Request for the restored contracts";
    const lacking = session
      .openGaps(session.client)
      .some(({ at }) => at.time > restartAt.time && at.time <= (wentOn?.time ?? 0));
    const doubt = lacking ? "the input lacks a message from the client before it" : undefined;
    if (wentOn)
      drill.emit(
        "mass-status",
        wentOn,
        { failure, requested: false, complete: false, reports: 0, disagreements: 0, fault },
        { related: [placeOf(restartAt)], doubt },
      );
    return;
  }
  const { at, lastAt, total, received, ended, rejectedAt } = request;
  const refusedAt = session.rejection("8", at.time, (seq) => request.seqs.includes(seq));
  const complete = ended && received >= (total ?? 0) && !rejectedAt && !refusedAt;
  const found = complete ? disagreements(drill, request) : [];
  const differences = found.filter(({ excuse }) => !excuse).map(({ text }) => text);
  const excused = found.find(({ excuse }) => excuse);
  const agreementUnsure = excused
    ? `${excused.text}, and ${excused.excuse}`
    : drill.whyRejectUnseen(at.time, (lastAt ?? at).time);
  const shortfall = rejectedAt
    ? "the request was rejected"
    : refusedAt
      ? "the client rejected a report of the reply"
      : `the reply is incomplete: ${received} of ${total ?? "an unknown number of"} reports`;
  const early = !ended && !rejectedAt && end - at.time < settings.settleTime && drill.nextMilestone(at.time) > end;
  const doubt =
    differences.length > 0 || refusedAt
      ? undefined
      : complete
        ? agreementUnsure
        : (drill.whyBlind(at.time, (lastAt ?? at).time + settings.settleTime) ??
          (early ? "the input ends before the reply was due" : undefined));
  const fault = complete ? listed(differences, "and", 5) : shortfall;
  const related = [lastAt, rejectedAt, refusedAt].flatMap((each) => (each ? placeOf(each) : []));
  drill.emit(
    "mass-status",
    at,
    { failure, requested: true, complete, reports: request.replies.length, disagreements: differences.length, fault },
    { related, doubt },
  );
}

interface Disagreement {
  text: string;
  /** What the input lacks, if that could account for it. */
  excuse?: string;
}

function disagreements(drill: Drill, { at, replies, scope, lastAt = at }: StatusRequest): Disagreement[] {
  const { directions, server } = drill.session;
  const differences = replies.flatMap(({ order, before, after }): Disagreement | [] => {
    if (!after) return [];
    if (!before) {
      const changed = after.state !== "active" || Number(after.cumQty ?? 0) > 0;
      const unseen = changed && drill.whyUnseen("exchange", order.sentAt?.time ?? 0, at.time);
      if (unseen) return { text: `${order.name} is reported to have traded or closed`, excuse: unseen };
      // A GTC order may be from an earlier day, and any order from before the input.
      const impossible =
        order.kind === "limit" && !order.sentAt && directions[server].fromStart && !drill.whyBlind(0, at.time);
      const excuse = drill.whyUnseen("client", 0, at.time);
      return impossible ? { text: `${order.name} is reported, but was never sent`, excuse } : [];
    }
    const excuse = drill.whyUnseen("exchange", before.at.time, after.at.time);
    // What the client itself missed is what the reply is there to tell it.
    if (!excuse && drill.whyBlind(before.at.time, after.at.time)) return [];
    const active = after.state === "active";
    if ((before.state === "active") !== active)
      return { text: `${order.name} is reported ${active ? "active" : "closed"}, but was ${before.state}`, excuse };
    const differs =
      before.cumQty !== undefined && after.cumQty !== undefined && Number(before.cumQty) !== Number(after.cumQty);
    return differs
      ? { text: `${order.name} is reported with ${after.cumQty} filled, but had ${before.cumQty}`, excuse }
      : [];
  });
  if (scope === null) return differences;
  const reported = new Set(replies.map(({ order }) => order.row));
  const perhaps = drill.perhapsResting(at.time);
  const absent = [...drill.resting(at.time), ...perhaps.keys()].filter(
    (order) =>
      order.contract === (scope ?? order.contract) &&
      !reported.has(order.row) &&
      (order.reportAt(lastAt.time)?.state ?? "active") === "active",
  );
  return [
    ...differences,
    ...absent.map((order) => ({ text: `${order.name} is active, but is not reported`, excuse: perhaps.get(order) })),
  ];
}
