import { placeOf } from "../../base/place.js";
import { isoTime, type Millis, SECOND } from "../../base/time.js";
import { listed } from "../../base/words.js";
import type { Moment } from "../../net/stream.js";
import type { Event, EventSink, Fields } from "../events.js";
import type { Row } from "../protocol.js";
import { type Hole, holesOf, unrecovered, whyMissing } from "./holes.js";
import type { OrderState } from "./ledger.js";
import { KINDS, type Order } from "./order.js";
import { type Outage, outagesOf } from "./outages.js";
import type { FixSession } from "./session.js";
import type { FixSettings } from "./settings.js";

export const FAILURES = ["gateway", "router", "engine", "drop-copy"] as const;
export type Failure = (typeof FAILURES)[number];

/** The input must go on this long for an order that nothing was heard of to count as still active. */
const QUIET_ENOUGH = SECOND;

/** What the reviews of one session's failures share. */
export class Drill {
  readonly outages: Outage[];
  /** The times of the failures, and of the client's Logouts: what follows one is not the doing of those before. */
  readonly milestones: Millis[];
  private readonly holes: Record<"client" | "exchange" | "all", Hole[]>;

  constructor(
    readonly session: FixSession,
    readonly settings: FixSettings,
    private readonly sink: EventSink,
    /** When the input ends. */
    readonly end: Millis,
    readonly orderRows: Row[],
  ) {
    this.outages = outagesOf(session);
    this.milestones = [...this.outages.map(({ lostAt }) => lostAt.time), ...session.logouts.map(({ at }) => at.time)];
    const [client, exchange] = [holesOf(session, session.client), holesOf(session, session.server)];
    const lost = unrecovered(session, this.outages, settings.settleTime);
    this.holes = { client, exchange, all: [...lost, ...exchange].sort((a, b) => a.time - b.time) };
  }

  emit(type: string, at: Moment, fields: Fields, more: Partial<Event> = {}): void {
    this.sink.event({ type, time: at.time, fields, place: placeOf(at), ...more });
  }

  nextMilestone(after: Millis): Millis {
    return Math.min(...this.milestones.filter((time) => time > after));
  }

  /** Why the input may have missed a message from the exchange in this span. */
  whyBlind(from: Millis, to: Millis): string | undefined {
    return whyMissing(this.holes.all, from, to);
  }

  /** Why the input may lack a message that `sender` sent in this span, and that the other side did get. */
  whyUnseen(sender: "client" | "exchange", from: Millis, to: Millis): string | undefined {
    return whyMissing(this.holes[sender], from, to);
  }

  /** Why the input may lack the client's Reject of messages that came in this span. */
  whyRejectUnseen(from: Millis, to: Millis): string | undefined {
    const why = this.whyUnseen("client", from, to + this.settings.settleTime);
    return why && `${why}, which may be a Reject`;
  }

  /** The words for settings that have no value, with the venue tags that the input offers for them. */
  needs(names: readonly string[], where: string): Partial<Event> {
    const tags = [...this.session.userTags].map(
      ([tag, seen]) => `${tag} (in ${seen.where}${seen.values.size > 0 ? `, with ${listed([...seen.values])}` : ""})`,
    );
    const offered =
      tags.length > 0
        ? `the input's non-standard tags are ${listed(tags)}`
        : `the input has no non-standard tag in ${where}`;
    return { pending: true, doubt: `it needs the setting${names.length > 1 ? "s" : ""} ${listed(names)}; ${offered}` };
  }

  /** Whether cancel on disconnect was on at `time`, or undefined if nothing says. */
  cancelOnDisconnect(time: Millis): boolean | undefined {
    const { settings, session } = this;
    const own = session.logons.filter(({ party }) => party === session.client);
    const logon = own.findLast(({ at }) => at.time <= time) ?? own[0];
    return settings.cancelOnDisconnectTag !== undefined && logon
      ? logon.cancelOnDisconnect
      : settings.cancelOnDisconnect;
  }

  /** The orders that were in the market at `time`, as far as can be told. */
  resting(time: Millis): Order[] {
    return this.session.orders.filter((order) => {
      const report = order.reportAt(time);
      return report?.state === "active" && !this.whyBlind(report.at.time, time - 0.01);
    });
  }

  /** The orders that may have been in the market too, since the input lacks messages from after its last word of them. */
  perhapsResting(time: Millis): Map<Order, string> {
    const orders = new Map<Order, string>();
    for (const order of this.session.orders) {
      const report = order.reportAt(time);
      const known = (report?.at ?? order.sentAt)?.time ?? -Infinity;
      const open = report ? report.state === "active" : known <= time;
      const why = open && this.whyUnseen("exchange", known, time - 0.01);
      if (why) orders.set(order, why);
    }
    return orders;
  }

  /** Reports the set-up: how many orders of each kind were resting. */
  setUp(failure: Failure, at: Moment, resting: readonly Order[]): void {
    const count = (kind: Order["kind"]): number => resting.filter((order) => order.kind === kind).length;
    this.emit("set-up", at, { failure, gtc: count("gtc"), limit: count("limit") });
  }

  /** Reports what became of a group of orders between `from` and `until`. `affected` ones follow cancel on disconnect. */
  fate(
    failure: Failure,
    group: string,
    at: Moment,
    resting: readonly Order[],
    inGroup: (order: Order) => boolean,
    span: { from: Millis; settled: Millis; until: Millis },
    affected: boolean,
  ): void {
    const policy = this.cancelOnDisconnect(span.from);
    const owed = ({ kind }: Order): OrderState =>
      affected && policy && (kind !== "gtc" || !this.settings.gtcSurvives) ? "pulled" : "active";
    const sure = new Set(resting.map(({ row }) => row));
    const perhaps = [...this.perhapsResting(at.time)].filter(([order]) => inGroup(order) && !sure.has(order.row));
    // An order that is pulled now was resting. Of the others, only one that had to be pulled can hide a failure.
    const wasPulled = (order: Order): boolean => order.reportAt(span.until)?.state === "pulled";
    const orders = [...resting.filter(inGroup), ...perhaps.map(([order]) => order).filter(wasPulled)];
    const hidden = perhaps.find(([order]) => owed(order) === "pulled" && !wasPulled(order));
    const fates = orders.map((order) => {
      const report = order.reportAt(span.until);
      // An order that was filled, or that the client cancelled, had outlived the failure.
      const state: OrderState = report?.state === "pulled" ? "pulled" : "active";
      const heard = report && report.at.time > span.from ? report.at : undefined;
      const traded = report?.state === "filled" || report?.state === "cancelled";
      this.orderRows.push({
        failure,
        group,
        ...order.describe(),
        before: "active",
        after: report?.state ?? null,
        expected: affected && policy === undefined ? null : owed(order),
        changedAt: heard ? isoTime(heard) : null,
      });
      return {
        order,
        state,
        heard,
        excused: traded && owed(order) === "pulled",
        unsure: state === "active" && !traded ? this.whyBlind(heard?.time ?? span.from, span.until) : undefined,
      };
    });
    const judged = fates.filter(({ excused }) => !excused);
    const wrong = judged.filter(({ order, state, unsure }) => state !== owed(order) && !unsure);
    const named = (state: OrderState): string =>
      listed(
        judged.filter((each) => each.state === state).map(({ order }) => `${order.name} (${KINDS[order.kind]})`),
        "and",
        6,
      );
    const states = (["active", "pulled"] as const).filter((state) => judged.some((each) => each.state === state));
    const pulledGtc = wrong.some(({ order }) => order.kind === "gtc");
    const fields = {
      failure,
      group,
      count: judged.length,
      states,
      active: named("active"),
      pulled: named("pulled"),
      unexpected: affected && policy === undefined && !pulledGtc ? 0 : wrong.length,
      cancelOnDisconnect: policy ?? null,
    };
    const pulledWrongly = wrong.some(({ state }) => state === "pulled");
    const early =
      states.includes("active") &&
      this.end - span.settled < (wrong.length > 0 ? this.settings.settleTime : QUIET_ENOUGH) &&
      span.until > this.end;
    const unsure =
      wrong.length > 0
        ? undefined
        : (judged.find((each) => each.unsure)?.unsure ??
          (hidden && `${hidden[0].name} may have been resting too: ${hidden[1]}`));
    const doubt =
      judged.length === 0
        ? "the set-up lacked such an order"
        : pulledWrongly
          ? undefined
          : (unsure ?? (early ? "the input ends too soon afterwards" : undefined));
    const needsPolicy =
      affected &&
      policy === undefined &&
      !doubt &&
      !(this.settings.gtcSurvives && judged.every(({ order }) => order.kind === "gtc"));
    const related = (wrong.length > 0 ? wrong : judged)
      .flatMap(({ heard }) => (heard ? placeOf(heard) : []))
      .slice(0, 6);
    this.emit("orders", at, fields, {
      related,
      doubt,
      ...(needsPolicy && this.needs(["cancelOnDisconnectTag"], "a Logon")),
    });
  }
}
