import { describePlace, type Place, placeOf } from "../../../base/place.js";
import { formatDuration, MINUTE, type Millis, millisOf } from "../../../base/time.js";
import type { EventSink } from "../../events.js";
import type { Row } from "../../protocol.js";
import { BLOCK_HEADER, type Block } from "../block.js";
import { CONTROL, SERIES_MAPPING, START_OF_DAY } from "../codes.js";
import { messageLength } from "../layouts.js";
import type { OpraSettings } from "../settings.js";
import { MappingAudit } from "./mapping-audit.js";
import { TableAudit } from "./table-audit.js";
import { builtInTables, loadTable } from "./table-file.js";

/** The longest interval of Line Integrity in any version. */
const CONTROL_DUE = MINUTE;

/**
 * Checks which line each message is on. It sees every sound block before arbitration, so that no copy escapes it, as
 * one could where a playback group repeats a production line's numbers.
 */
export class Router {
  private readonly lines = new Map<number, { first: Place; control?: Place; fromStart: boolean }>();
  /** The first block that could not be decoded to its end. */
  private unread: Place | undefined;

  private constructor(
    private readonly table: TableAudit | undefined,
    private readonly mapping: MappingAudit | undefined,
  ) {}

  /** Undefined if the settings ask for no routing check. */
  static async load({ table, extendedTable, seriesMapping, mappingFile }: OpraSettings): Promise<Router | undefined> {
    const mapping = seriesMapping || mappingFile !== undefined ? new MappingAudit() : undefined;
    if (mappingFile !== undefined) await mapping?.load(mappingFile);
    if (table === undefined) return mapping && new Router(undefined, mapping);
    const extended = extendedTable === undefined ? undefined : await loadTable(extendedTable);
    const others = await Promise.all(builtInTables().map(loadTable));
    return new Router(new TableAudit({ regular: await loadTable(table), extended, others }), mapping);
  }

  take(line: number, block: Block): void {
    const seen = this.lines.get(line) ?? { first: placeOf(block), fromStart: false };
    this.lines.set(line, seen);
    if (block.control !== 0) seen.control ??= placeOf(block);
    if (block.control === START_OF_DAY) seen.fromStart = true;
    const end = block.start + block.size;
    for (let left = block.messages, at = block.start + BLOCK_HEADER; left > 0; left--) {
      const length = messageLength(block.view, at, end, block.version);
      if (length <= 0) {
        this.unread ??= placeOf(block);
        return;
      }
      const category = block.view.getUint8(at + 1);
      if (category !== CONTROL) this.mapping?.take(line, block, at, category);
      if (category !== CONTROL && category !== SERIES_MAPPING) this.table?.take(line, block, at, category);
      at += length;
    }
  }

  /** `complete` says whether a line came with no unfilled gap. Returns what was misrouted. */
  finish(sink: EventSink, end: Millis, complete: (line: number) => boolean): Row[] {
    const length = end - Math.min(...[...this.lines.values()].map(({ first }) => millisOf(first)));
    for (const [line, { first, control }] of this.lines) {
      const doubt = control || length >= CONTROL_DUE ? undefined : `the input is only ${formatDuration(length)} long`;
      const place = control ?? first;
      sink.event({
        type: "line-summary",
        time: millisOf(place),
        fields: { line, hasControl: control !== undefined },
        place,
        doubt,
      });
    }
    const whole = (line: number): boolean => Boolean(this.lines.get(line)?.fromStart) && complete(line) && !this.unread;
    const unsure = this.unread && `${describePlace(this.unread)} could not be decoded to its end`;
    return [...(this.table?.finish(sink, unsure) ?? []), ...(this.mapping?.finish(sink, whole, unsure) ?? [])];
  }
}
