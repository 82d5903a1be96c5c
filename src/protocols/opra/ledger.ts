import { type Millis, SECOND } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import { grouped } from "../../base/words.js";
import type { BlindSpot, EventSink } from "../events.js";
import type { Row } from "../protocol.js";
import type { OpraSettings } from "./settings.js";

const MOST_ROWS = 5000;
/** A drop shows as a gap only once the datagrams that had filled the socket have been read. */
const SOCKET_BACKLOG = 10 * SECOND;

/** A table that stops at a size that a person can still read. Verdicts never depend on it. */
class BoundedRows {
  readonly rows: Row[] = [];

  constructor(
    private readonly what: string,
    private readonly warnings: Warnings,
  ) {}

  add(row: () => Row): void {
    if (this.rows.length < MOST_ROWS) this.rows.push(row());
    else this.warnings.add(`only the first ${grouped(MOST_ROWS)} ${this.what} are listed; all of them were judged`);
  }
}

/** What all lines of a run share: the settings, and where to report. */
export class Ledger {
  readonly filledGaps: BoundedRows;
  readonly unfilledGaps: BoundedRows;
  readonly standingQuotes: BoundedRows;
  readonly silences: BoundedRows;
  /** How many open gaps are being followed, over all lines. */
  followedGaps = 0;
  /** When our own capture dropped datagrams, or was not running. */
  readonly missed: BlindSpot[] = [];

  constructor(
    readonly settings: OpraSettings,
    readonly sink: EventSink,
    readonly warnings: Warnings,
  ) {
    this.filledGaps = new BoundedRows("filled gaps", warnings);
    this.unfilledGaps = new BoundedRows("unfilled gaps", warnings);
    this.silences = new BoundedRows("silences", warnings);
    this.standingQuotes = new BoundedRows("quotes left standing", warnings);
  }

  /** Why what a line lacks between these times may be our own loss. */
  whyOurLoss(from: Millis, to: Millis): string | undefined {
    return this.missed.find((spot) => to >= spot.from - SECOND && from <= spot.to + SOCKET_BACKLOG)?.reason;
  }
}
