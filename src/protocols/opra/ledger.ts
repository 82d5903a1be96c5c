import type { Warnings } from "../../base/warnings.js";
import { grouped } from "../../base/words.js";
import type { EventSink } from "../events.js";
import type { Row } from "../protocol.js";
import type { OpraSettings } from "./settings.js";

const MOST_ROWS = 5000;

/** A table that stops at a size that a person can still read. Verdicts never depend on it. */
export class BoundedRows {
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
}
