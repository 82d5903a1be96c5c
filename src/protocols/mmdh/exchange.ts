import { placeOf } from "../../base/place.js";
import { MINUTE, type Millis } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import { type Connection, type Ending, type Moment, momentOf, portOf, type StreamHandler } from "../../net/stream.js";
import type { EventSink, Fields } from "../events.js";
import type { Receiver } from "../protocol.js";
import { Duplicates } from "./duplicates.js";
import { Feed } from "./feed.js";
import { ALREADY_CONNECTED, LOGGED_ON, REFRESH_REQUIRED } from "./layouts.js";
import { END_UNSEEN, Link } from "./link.js";
import { logonDoubt, logonFields } from "./logon.js";
import { Pulse } from "./pulse.js";

/** The most that one session's books and last messages may take. 20,000 securities take about a quarter of it. */
const MOST_FEED_BYTES = 500e6;

/** A logon that was answered, as the tables list it. */
export interface Logon {
  link: Link;
  at: Moment;
  fields: Fields;
}

/** MMDH as one input shows it: ties connections to each other, and to the feeds that they carry. */
export class Exchange implements Receiver {
  readonly links: Link[] = [];
  readonly logons: Logon[] = [];
  /** Connections to a known server's port that never opened. */
  readonly attempts: { server: string; ending: Ending }[] = [];
  /** Called after each live message, and at the end of a snapshot. */
  applied: ((feed: Feed) => void) | undefined;
  /** Each user's latest feed. One that the input joined part-way has the user "". */
  private readonly feeds = new Map<string, Feed>();
  private readonly active = new Set<Link>();
  private readonly duplicates: Duplicates;
  private readonly abandoned: { connection: number; at: Moment; waited: Millis }[] = [];

  /** `retire` is given each feed when a new one takes its place, or the input ends. */
  constructor(
    readonly sink: EventSink,
    readonly warnings: Warnings,
    private readonly retire: (feed: Feed) => void,
    private readonly mostFeedBytes = MOST_FEED_BYTES,
  ) {
    this.duplicates = new Duplicates(sink);
  }

  connection(connection: Connection): StreamHandler {
    return new Link(connection, this);
  }

  advance(now: Millis, delivered: Millis): void {
    let settled = delivered;
    for (const link of this.active) {
      link.flush(now);
      settled = Math.min(settled, link.holding);
      if (link.closure && now - link.clock > MINUTE) this.active.delete(link);
    }
    this.sink.advance(settled);
  }

  /** The input ended at `end`. */
  finish(end: Millis): void {
    for (const link of this.links) {
      link.pulse?.end("input", link.lastHeard, link.clock);
      link.flush();
    }
    this.duplicates.settle(end);
    for (const feed of this.feeds.values()) {
      this.noteNoReturn(feed, end);
      this.retire(feed);
    }
    const recoveredElsewhere = this.logons.some(
      ({ fields }) =>
        (fields.after ?? "server-drop") === "server-drop" && !fields.fresh && LOGGED_ON.includes(Number(fields.status)),
    );
    for (const { at, ...fields } of this.abandoned) {
      this.sink.event({
        type: "no-return",
        time: at.time,
        fields: { ...fields, recoveredElsewhere },
        place: placeOf(at),
      });
    }
  }

  enrol(link: Link): void {
    if (link.number > 0) return;
    link.number = this.links.push(link);
    this.active.add(link);
  }

  loggedOn(username: string, except: Link): Link | undefined {
    const link = this.feedOf(username)?.links.at(-1);
    return link !== except && !link?.closure ? link : undefined;
  }

  answered(link: Link, status: number, interval: Millis, sendTime: string | null, at: Moment): void {
    const { request } = link;
    const username = request?.username ?? this.onlyUser();
    const feed = this.feedOf(username);
    const previous = feed?.links.at(-1);
    const accepted = LOGGED_ON.includes(status);
    const fresh = request?.internalSeqNum === 0 && status !== REFRESH_REQUIRED;
    // A server takes no second logon, so the first connection has gone, though the input shows no end of it.
    if (accepted && request && !fresh && previous && previous !== link)
      previous.close("server", END_UNSEEN, previous.lastHeard);
    const fields = { status, sendTime, fresh, ...logonFields(link, feed, at.time) };
    link.emit("logon", fields, at, {
      doubt: logonDoubt(link, previous, { ...fields, accepted }),
      related: [request?.at, fresh ? undefined : previous?.closure?.at].flatMap((each) => (each ? placeOf(each) : [])),
    });
    this.logons.push({ link, at: momentOf(at), fields });
    if (status === ALREADY_CONNECTED) this.duplicates.add(link, momentOf(at));
    if (!accepted) return;
    if (interval > 0)
      link.pulse = new Pulse(
        link.number,
        interval,
        link.clock,
        (event) => link.emit(event.type, event.fields, at, event),
        !request,
      );
    if (feed && fresh) this.noteNoReturn(feed, at.time);
    const carried = feed && request && !fresh ? feed : this.open(fresh, feed);
    this.feeds.set(username, carried);
    if (username !== "" && this.feeds.get("") === feed) this.feeds.delete("");
    this.attach(link, carried);
    if (status === REFRESH_REQUIRED) carried.doubt = "the refresh that the server required has not come";
    else if (!fresh && (request?.internalSeqNum ?? Infinity) > (carried.last ?? -1))
      carried.distrust("the input lacks the messages before a logon", at);
  }

  /** Takes on a connection whose logon the input does not have. */
  adopt(link: Link, at: Moment): Feed {
    const username = link.request?.username ?? this.onlyUser();
    const feed = this.open(false, this.feeds.get(username));
    this.feeds.set(username, feed);
    this.attach(link, feed);
    feed.distrust("the input starts after the logon, so earlier messages are missing", at);
    return feed;
  }

  loggedOut(link: Link, at: Moment): void {
    this.duplicates.noteLogout(link, momentOf(at));
  }

  closed(): void {
    this.duplicates.settle();
  }

  noteAttempt({ ends: [, server] }: Connection, ending: Ending): void {
    const failed = ending.how === "refused" || ending.how === "unanswered";
    if (!failed || !this.links.some((link) => portOf(link.server) === portOf(server))) return;
    this.attempts.push({ server, ending });
    this.sink.event({
      type: "attempt",
      time: ending.time,
      fields: { server, how: ending.how },
      place: placeOf(ending),
    });
  }

  private feedOf(username: string): Feed | undefined {
    return this.feeds.get(username) ?? this.feeds.get("");
  }

  /** Whose a connection is taken to be when the input lacks its Logon. */
  private onlyUser(): string {
    const [user = "", ...others] = this.feeds.keys();
    return others.length > 0 ? "" : user;
  }

  private open(fromStart: boolean, replaced: Feed | undefined): Feed {
    if (replaced) this.retire(replaced);
    // Its connections stay for the tables, and would keep its books with them.
    if (replaced?.links.at(-1)?.closure) replaced.clear("a later session has taken its place");
    return new Feed(this.sink, fromStart, this.mostFeedBytes);
  }

  private attach(link: Link, feed: Feed): void {
    link.feed = feed;
    if (feed.links.at(-1) !== link) feed.links.push(link);
  }

  /** The feed ends at `time`, so a client that was dropped from it never recovered. */
  private noteNoReturn({ links }: Feed, time: Millis): void {
    const link = links.at(-1);
    if (!link?.closure || !link.dropped || link.closure.how === END_UNSEEN) return;
    const { at } = link.closure;
    this.abandoned.push({ connection: link.number, at, waited: time - at.time });
  }
}
