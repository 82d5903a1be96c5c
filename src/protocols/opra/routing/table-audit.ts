import { describePlace, type Place, placeOf } from "../../../base/place.js";
import { millisOf } from "../../../base/time.js";
import { listed } from "../../../base/words.js";
import type { EventSink } from "../../events.js";
import type { Row } from "../../protocol.js";
import type { Block } from "../block.js";
import { ADMINISTRATIVE, SHORT_QUOTE, UNDERLYING_VALUE } from "../codes.js";
import { SeriesKey } from "../series.js";
import { SeriesTable } from "./series-table.js";
import { GROUPS, groupOf, type RoutingTable } from "./table.js";
import { KINDS } from "./vocabulary.js";

/** One symbol and group of months, as first seen on one line. */
interface Sighting {
  line: number;
  kind: (typeof KINDS)[number];
  symbol: string;
  group: number;
  place: Place;
}

export interface Tables {
  regular: RoutingTable;
  extended: RoutingTable | undefined;
  /** Tables that misrouted traffic is tried against. */
  others: readonly RoutingTable[];
}

const MOST_ROWS = 5000;

/** Holds each symbol against a distribution table. It looks at a symbol and month once on each line. */
export class TableAudit {
  private readonly seen = new SeriesTable(1);
  private readonly key = new SeriesKey();
  private readonly sightings: Sighting[] = [];

  constructor(private readonly tables: Tables) {}

  take(line: number, block: Block, at: number, category: number): void {
    const { key, seen } = this;
    const { view } = block;
    const [bare, index] = [category === ADMINISTRATIVE, category === UNDERLYING_VALUE];
    const month = bare || index ? 0 : view.getUint8(at + (category === SHORT_QUOTE ? 16 : 18));
    key.root = bare ? 0 : view.getInt32(at + 12);
    key.contract = ((bare || category === SHORT_QUOTE ? 0x20 : view.getUint8(at + 16)) << 24) | month;
    key.strike = line;
    const before = seen.size;
    seen.add(key);
    if (seen.size === before) return;
    const symbol = bare ? "" : key.symbol();
    const kind = /^[A-Za-z]/.test(symbol) ? (index ? "index" : "series") : "other";
    this.sightings.push({ line, kind, symbol, group: groupOf(String.fromCharCode(month)) ?? 0, place: placeOf(block) });
  }

  /** `unsure` says why finding nothing misrouted would prove nothing. */
  finish(sink: EventSink, unsure: string | undefined): Row[] {
    const { regular, extended, others } = this.tables;
    const rows: Row[] = [];
    for (const [session, table] of [
      ["regular", regular],
      ["extended", extended],
    ] as const) {
      const all = this.sightings.filter(({ line }) => (extended?.has(line) ?? false) === (session === "extended"));
      const wrongIn =
        (candidate: RoutingTable) =>
        ({ symbol, group, line }: Sighting): boolean =>
          candidate.lineOf(symbol, group) !== line;
      if (!table) continue;
      const fitting = others.find((other) => other.name !== table.name && !all.some(wrongIn(other)));
      const fits = fitting ? `${fitting.name} (${fitting.title})` : null;
      for (const kind of KINDS) {
        const own = all.filter((each) => each.kind === kind);
        const wrong = own.filter(wrongIn(table));
        const [first] = wrong.length > 0 ? wrong : own;
        if (!first) continue;
        const nameOf = ({ symbol }: Sighting): string => symbol || "an administrative message";
        const examples = new Set(
          wrong.map((each) => `${nameOf(each)} on line ${each.line}, not ${table.lineOf(each.symbol, each.group)}`),
        );
        const symbols = new Set(own.map(nameOf));
        const fields = {
          ...{ session, kind, table: table.name, checked: symbols.size, misrouted: new Set(wrong.map(nameOf)).size },
          examples:
            wrong.length > 0
              ? [...examples].slice(0, 40).join("; ") + (examples.size > 40 ? "; and more" : "")
              : listed([...symbols], "and", 4),
          fits: wrong.length > 0 ? fits : null,
        };
        sink.event({
          type: "routing",
          time: millisOf(first.place),
          fields,
          place: first.place,
          related: wrong.slice(1, 5).map(({ place }) => place),
          doubt: wrong.length > 0 ? undefined : unsure,
        });
        const listedOnce = new Map(wrong.map((each) => [`${each.symbol} ${each.group} ${each.line}`, each]));
        for (const each of [...listedOnce.values()].slice(0, MOST_ROWS)) {
          const { line, symbol, group, place } = each;
          rows.push({
            what: kind === "series" ? `${symbol} ${GROUPS[group]}` : nameOf(each),
            line,
            expected: table.lineOf(symbol, group),
            by: `table ${table.name}`,
            evidence: describePlace(place),
          });
        }
      }
    }
    return rows;
  }
}
