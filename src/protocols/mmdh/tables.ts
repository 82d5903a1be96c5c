import { describePlace } from "../../base/place.js";
import { isoTime, SECOND } from "../../base/time.js";
import type { Scalar } from "../../base/values.js";
import type { Row, Tables } from "../protocol.js";
import type { Exchange } from "./exchange.js";
import type { Feed } from "./feed.js";
import { describeFields } from "./fields.js";
import { SESSION_STATUSES } from "./layouts.js";

export const TABLES = {
  connections: [
    "connection",
    "client",
    "server",
    "username",
    "openedAt",
    "closedAt",
    "closedBy",
    "how",
    "messages",
    "gaps",
    "zeroWindows",
    "note",
  ],
  logons: [
    "connection",
    "username",
    "server",
    "sendTime",
    "status",
    "meaning",
    "newPassword",
    "internalSeqNum",
    "evidence",
  ],
  recoveries: [
    ...[
      "connection",
      "closedAt",
      "closedBy",
      "loggedOnAt",
      "away",
      "server",
      "sameServer",
      "lastReceived",
      "internalSeqNum",
    ],
    ...["status", "snapshotMessages", "refreshComplete", "firstLive", "evidence"],
  ],
  capacity: [
    ...[
      "from",
      "to",
      "dataTime",
      "messages",
      "meanRate",
      "peakRate",
      "meanMbps",
      "peakMbps",
      "meanDelay",
      "longestDelay",
    ],
    ...["delayMet", "zeroWindows", "reconnections", "gaps"],
  ],
  books: [
    "image",
    "security",
    "name",
    "level",
    "bidOrders",
    "bidQuantity",
    "bidPrice",
    "offerPrice",
    "offerQuantity",
    "offerOrders",
  ],
  oddLots: ["image", "security", "side", "price", "quantity", "orderId", "brokerId"],
  brokerQueues: ["image", "security", "side", "spread", "brokerIds"],
  tickers: ["image", "security", "tickerId", "tradeTime", "price", "quantity", "trdType", "cancelled"],
  lastMessages: ["image", "security", "message", "values"],
  news: ["image", "newsType", "newsId", "releaseTime", "headline", "text", "fragments", "cancelled"],
};

export function connectionTables({ links, logons, attempts }: Exchange): Tables {
  const opened = links.map((link): Row => {
    const { number, client, server, request, closure, meter, gaps, zeroWindows, doubt } = link;
    return {
      ...{ connection: number, client, server, username: request?.username ?? null, openedAt: isoTime(link.opened) },
      ...{ closedAt: closure ? isoTime(closure.at) : null, closedBy: closure?.by ?? null, how: closure?.how ?? null },
      ...{ messages: meter.messages, gaps, zeroWindows, note: doubt ?? null },
    };
  });
  const failed = attempts.map(
    ({ server, ending }): Row => ({ connection: null, server, openedAt: isoTime(ending), how: ending.how }),
  );
  const rows = logons.map(({ link, at, fields }) => {
    const row: Row = { ...(fields as Record<string, Scalar>), connection: link.number, evidence: describePlace(at) };
    return { link, at, row };
  });
  return {
    connections: [...opened, ...failed].sort((a, b) => String(a.openedAt).localeCompare(String(b.openedAt), "en")),
    logons: rows.map(({ link, row }) => ({
      ...pick(row, TABLES.logons),
      username: link.request?.username ?? null,
      meaning: SESSION_STATUSES[Number(row.status)] ?? null,
    })),
    recoveries: rows.flatMap(({ link, at, row }) => {
      const before = link.feed?.links[link.feed.links.indexOf(link) - 1]?.closure;
      if (!link.feed || row.fresh) return [];
      return {
        ...pick(row, TABLES.recoveries),
        ...{ closedAt: before ? isoTime(before.at) : null, closedBy: before?.by ?? null, loggedOnAt: isoTime(at) },
        away: row.away === null ? null : Number((Number(row.away) / SECOND).toFixed(3)),
        snapshotMessages: link.snapshot?.messages ?? null,
        refreshComplete: link.snapshot?.last ?? null,
        firstLive: link.firstLive ?? null,
      };
    }),
  };
}

function pick(row: Row, keys: readonly string[]): Row {
  return Object.fromEntries(keys.map((key) => [key, row[key] ?? null]));
}

const MOST_ODD_LOTS = 500;

/** A feed's last image of the given securities. */
export function imageTables(feed: Feed, securities: readonly number[]): Tables {
  const { market, last, dayClosed, doubt, links } = feed;
  const when = dayClosed ? "Day Close" : "End of session";
  const image = `${when} on connection ${links.at(-1)?.number}, InternalSeqNum ${last ?? "unknown"}${doubt ? ` (unreliable: ${doubt})` : ""}`;
  const all = securities.map((code) => market.booksOf(code));
  const side = <T>(name: string, entries: T[]): [string, T][] => {
    const label = entries.length > MOST_ODD_LOTS ? `${name}, first ${MOST_ODD_LOTS} of ${entries.length}` : name;
    return entries.slice(0, MOST_ODD_LOTS).map((each) => [label, each]);
  };
  const sides = <T>(pair: { bids: T[]; offers: T[] }): [string, T][] => [
    ...side("Bid", pair.bids),
    ...side("Offer", pair.offers),
  ];
  return {
    books: all.flatMap(({ security, name, bids, offers }) =>
      Array.from({ length: Math.max(1, bids.length, offers.length) }, (_, index) => {
        const [bid, offer] = [bids[index], offers[index]];
        return {
          ...{ image, security, name, level: bid || offer ? index + 1 : "empty" },
          ...{ bidOrders: bid?.orders ?? null, bidQuantity: bid?.quantity ?? null, bidPrice: bid?.price ?? null },
          ...{
            offerPrice: offer?.price ?? null,
            offerQuantity: offer?.quantity ?? null,
            offerOrders: offer?.orders ?? null,
          },
        };
      }),
    ),
    oddLots: all.flatMap(({ security, oddLots }) =>
      sides(oddLots).map(([side, order]) => ({ image, security, side, ...order })),
    ),
    brokerQueues: all.flatMap(({ security, brokers }) =>
      sides(brokers).map(([side, { spread, brokerIds }]) => ({
        image,
        security,
        side,
        spread,
        brokerIds: brokerIds.join(" "),
      })),
    ),
    tickers: all.flatMap(({ security, tickers }) => tickers.map((ticker) => ({ image, security, ...ticker }))),
    lastMessages: [
      ...all.flatMap(({ security, last }) =>
        Object.entries(last).map(([message, fields]) => ({ image, security, message, values: describeFields(fields) })),
      ),
      ...market
        .lastOthers()
        .slice(0, 1000)
        .map(({ name, fields }) => ({ image, security: null, message: name, values: describeFields(fields) })),
    ],
    news: market.news.items.map(({ lines, ...item }) => ({ image, ...item, text: lines.join("\n") })),
  };
}
