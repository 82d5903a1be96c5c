import { formatNumbers } from "../../base/ranges.js";
import type { Millis } from "../../base/time.js";
import { counted } from "../../base/words.js";
import type { Connection, Moment, StreamHandler } from "../../net/stream.js";
import type { BlindSpot, EventSink } from "../events.js";
import type { Context, Health, Observer, SettingType, Tables } from "../protocol.js";
import { capacityOf } from "./capacity.js";
import { Exchange } from "./exchange.js";
import type { Feed } from "./feed.js";
import type { Link } from "./link.js";
import { connectionTables, imageTables } from "./tables.js";

const A_FEW = 5;

export const SETTINGS = {
  securities: {
    type: "numbers",
    default: "none",
    about: `The securities whose closing books go in the test book. With none, the ${A_FEW} busiest.`,
  },
  meanDelayLimit: {
    type: "duration",
    default: "1s",
    about: "The mean delay that the test book reports against. It decides no verdict.",
  },
} as const satisfies Record<string, SettingType>;

export class MmdhObserver implements Observer {
  private readonly exchange: Exchange;
  private readonly images: Tables[] = [];
  /** The latest feed that had neither a Day Close nor a recovery, in case no other has. */
  private spare: Tables | undefined;
  private readonly found = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly sink: EventSink,
  ) {
    this.exchange = new Exchange(sink, context.warnings, (feed) => this.keepImage(feed));
  }

  connection(connection: Connection): StreamHandler {
    return this.exchange.connection(connection);
  }

  advance(now: Millis, settled: Millis): void {
    this.exchange.advance(now, settled);
  }

  missed(spot: BlindSpot): void {
    this.sink.blind(spot);
  }

  health(): Health[] {
    const { links } = this.exchange;
    return links.filter((link) => !link.closure || link === links.at(-1)).map(healthOf);
  }

  finish(last: Moment | undefined): Tables {
    const { exchange, context } = this;
    exchange.finish(last?.time ?? 0);
    const capacity = capacityOf(exchange.links);
    if (capacity) this.sink.event(capacity.event);
    const absent = this.named.filter((code) => !this.found.has(code));
    if (absent.length > 0)
      context.warnings.add(`the input has no message about these securities: ${formatNumbers(absent)}`);
    const delayMet = Number(capacity?.row.meanDelay) < Number(context.settings.meanDelayLimit);
    const tables: Tables = { ...connectionTables(exchange), capacity: capacity ? [{ ...capacity.row, delayMet }] : [] };
    for (const image of this.images.length > 0 ? this.images : this.spare ? [this.spare] : []) {
      for (const [name, rows] of Object.entries(image)) tables[name] = [...(tables[name] ?? []), ...rows];
    }
    return tables;
  }

  private get named(): readonly number[] {
    return this.context.settings.securities as readonly number[];
  }

  private keepImage(feed: Feed): void {
    const { market, links } = feed;
    const securities =
      this.named.length > 0 ? this.named.filter((code) => feed.hasNamed(code)) : market.busiest().slice(0, A_FEW);
    for (const code of securities) this.found.add(code);
    if (links.every(({ meter }) => meter.messages === 0)) return;
    const image = imageTables(
      feed,
      securities.sort((a, b) => a - b),
    );
    if (feed.dayClosed || links.length > 1) this.images.push(image);
    else this.spare = image;
  }
}

function healthOf({ number, server, closure, feed, meter, gaps }: Link): Health {
  const state = closure ? `closed by the ${closure.by}` : feed ? "logged on" : "not logged on";
  const last = feed?.last === undefined ? "" : `, up to InternalSeqNum ${feed.last}`;
  return {
    subject: `connection ${number}`,
    up: !closure,
    trouble: gaps > 0 ? "SeqNum has jumped" : closure ? undefined : feed?.doubt,
    detail: `${server}, ${state}, ${counted(meter.messages, "message")}${last}`,
  };
}
