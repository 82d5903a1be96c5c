import { describePlace } from "../../base/place.js";
import { isoTime } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import type { Row, Tables } from "../protocol.js";
import { listing, MOST_ROWS } from "./listing.js";
import type { FixSession } from "./session.js";

/** The tables that back a review. `orders` and `trades` are the rows that its failures gave. */
export function tablesOf(
  sessions: readonly FixSession[],
  { entry, copy }: Record<"entry" | "copy", FixSession | undefined>,
  { orders, trades }: Record<"orders" | "trades", Row[]>,
  warnings: Warnings,
): Tables {
  const role = (session: FixSession): string =>
    session === entry ? "order entry" : session === copy ? "drop copy" : "not judged";
  const tables: Tables = {
    sessions: sessions.map((session) => {
      const { name, first, last, messages, logons, client } = session;
      return {
        session: name,
        role: role(session),
        from: isoTime(first),
        to: isoTime(last),
        messages,
        logons: logons.filter(({ party }) => party !== client).length,
      };
    }),
    orders,
    finalOrders: listing(() => finalOrders(entry ?? copy)),
    recovered: sessions.flatMap((session) =>
      session.recovered.map(({ party, seq, at, message, detail }) => ({
        session: role(session),
        sender: session.compIds[party],
        seq,
        time: isoTime(at),
        message,
        detail,
        evidence: describePlace(at),
      })),
    ),
    trades,
  };
  for (const [name, rows] of Object.entries(tables)) {
    if (rows.splice(MOST_ROWS).length > 0)
      warnings.add(`only the first ${MOST_ROWS} rows of "${name}" are listed; all were judged`);
  }
  return tables;
}

function* finalOrders(session: FixSession | undefined): Generator<Row> {
  for (const order of session?.orders ?? []) {
    const { state = "unanswered", cumQty = null } = order.lastReport ?? {};
    yield { ...order.describe(), state, cumQty };
  }
}
