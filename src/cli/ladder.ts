import { printable } from "../base/words.js";
import type { Books } from "../protocols/mmdh/market.js";
import { hanging, type Screen } from "../report/screen.js";

function columns(rows: readonly (readonly (string | number | undefined)[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell ?? "")));
  const widths = (cells[0] ?? []).map((_, index) => Math.max(...cells.map((row) => row[index]?.length ?? 0)));
  return cells.map((row) => `  ${row.map((cell, index) => cell.padStart(widths[index] ?? 0)).join("  ")}`.trimEnd());
}

/** A security's books for a person: bids on the left, offers on the right, best price first. */
export function renderLadder(books: Books, internalSeqNum: number | null, { paint, width }: Screen): string {
  const { security, name, bids, offers, oddLots, brokers } = books;
  const lines = [
    paint.bold(printable(`${security} ${name ?? ""}`.trim())) +
      paint.dim(`  after InternalSeqNum ${internalSeqNum ?? "unknown"}`),
  ];
  const section = (title: string, header: readonly string[], rows: Parameters<typeof columns>[0]): void => {
    const [head = "", ...body] = columns([header, ...rows]);
    lines.push("", title, ...(rows.length > 0 ? [paint.dim(head), ...body] : ["  empty"]));
  };
  const pairs = <T>(left: readonly T[], right: readonly T[]): (T | undefined)[][] =>
    Array.from({ length: Math.max(left.length, right.length) }, (_, index) => [left[index], right[index]]);
  section(
    "Aggregate book",
    ["Level", "Orders", "Quantity", "Bid", "|", "Offer", "Quantity", "Orders"],
    pairs(bids, offers).map(([bid, offer], index) => [
      index + 1,
      bid?.orders,
      bid?.quantity,
      bid?.price,
      "|",
      offer?.price,
      offer?.quantity,
      offer?.orders,
    ]),
  );
  section(
    "Odd lots",
    ["Order", "Broker", "Quantity", "Bid", "|", "Offer", "Quantity", "Broker", "Order"],
    pairs(oddLots.bids, oddLots.offers).map(([bid, offer]) => [
      ...[bid?.orderId, bid?.brokerId, bid?.quantity, bid?.price, "|"],
      ...[offer?.price, offer?.quantity, offer?.brokerId, offer?.orderId],
    ]),
  );
  lines.push("", "Broker queues");
  for (const [side, sign, levels] of [
    ["Bid", "-", brokers.bids],
    ["Offer", "+", brokers.offers],
  ] as const) {
    if (levels.length === 0) lines.push(`  ${side.padEnd(5)}  empty`);
    for (const { spread, brokerIds } of levels) {
      const label = spread === 0 ? "best" : `${sign}${spread}`;
      lines.push(hanging(`  ${side.padEnd(5)}  ${label.padStart(4)}  `, brokerIds.join(" ") || "none", width));
    }
  }
  return lines.join("\n");
}
