import { DateTime } from "luxon";
import { sameName } from "../base/words.js";
import { causeOfNullForValue, causeOfNumbers, causeOfValueForNull } from "./causes.js";
import { parseJson } from "./export-file.js";
import type { Cell, Mismatch } from "./model.js";
import { exact, type Notation, plain } from "./notation.js";

const NULL_WORDS = /^(|null|nil|none|n\/?a|nan|-|\\N|#N\/A)$/i;
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{9}Z$/;
const LONGEST_SHOWN = 200;

export const isBlank = (cell: Cell | undefined): boolean =>
  cell === undefined || cell === null || (typeof cell === "string" && NULL_WORDS.test(cell));

function shown(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  const text = typeof value === "object" ? JSON.stringify(value) : String(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

/** The words that may stand for a field's code, such as "bid" for side 0. */
export type Synonyms = (field: string, ours: unknown) => readonly string[];

/** Holds the values of one thing against the handler's, and keeps the score. */
export class Scorer {
  values = 0;
  readonly mismatches: Mismatch[] = [];
  /** Fields that could not be compared, each with the reason. */
  readonly skipped: string[] = [];

  constructor(
    private readonly notation: Notation,
    /** The exchange's, for a time with no offset. */
    private readonly zone = "UTC",
    private readonly synonyms: Synonyms = () => [],
  ) {}

  /** An undefined `theirs` was not exported, and is not compared. */
  compare(field: string, ours: unknown, theirs: Cell | undefined): void {
    if (theirs === undefined) return;
    if (typeof ours === "object" && ours !== null) this.compareGroup(field, ours, theirs);
    else if (typeof theirs === "string" && theirs.includes("\ufffd") && theirs !== ours)
      this.skipped.push(`${field}, where it is not UTF-8 or UTF-16; save the file as UTF-8`);
    else {
      this.values++;
      const cause = this.differs(field, ours ?? null, theirs);
      if (cause !== undefined) this.differ(field, ours, theirs, cause);
    }
  }

  differ(field: string, ours: unknown, theirs: unknown, cause: Mismatch["cause"] = null): void {
    this.mismatches.push({ field, ours: shown(ours), theirs: shown(theirs), cause });
  }

  private compareGroup(field: string, ours: object, written: Cell): void {
    const theirs = typeof written === "string" ? unpack(written, ours) : written;
    if (Array.isArray(ours) && (Array.isArray(theirs) || theirs === null)) {
      if (ours.length !== (theirs?.length ?? 0) || ours.length === 0) this.values++;
      if (ours.length !== (theirs?.length ?? 0)) this.differ(field, ours, written);
      else for (const [index, each] of ours.entries()) this.compare(`${field}[${index + 1}]`, each, theirs?.[index]);
    } else if (!Array.isArray(ours) && typeof theirs === "object" && theirs !== null && !Array.isArray(theirs)) {
      for (const [key, cell] of Object.entries(theirs)) {
        const own = Object.entries(ours).find(([name]) => sameName(name, key));
        if (own) this.compare(`${field}.${own[0]}`, own[1], cell);
        else this.skipped.push(`${field.replace(/\[\d+\]/g, "")}.${key}, which is no field of the message`);
      }
    } else {
      this.values++;
      this.differ(field, ours, written);
    }
  }

  /** Undefined if they agree; else the likely cause, or null. */
  private differs(field: string, ours: unknown, theirs: Cell): Mismatch["cause"] | undefined {
    if (typeof theirs === "object" && theirs !== null) return null;
    if (ours === null) return isBlank(theirs) ? undefined : causeOfValueForNull(this.notation.number(theirs ?? ""));
    const text = String(ours).trim();
    const own = exact(text);
    // `decode --csv` puts an apostrophe before text that a spreadsheet would run.
    if (!own && (text === (theirs ?? "") || `'${text}` === theirs)) return undefined;
    if (theirs === null || isBlank(theirs)) return text === "" ? undefined : causeOfNullForValue(text);
    const other = own && this.notation.number(theirs);
    if (own && other) return plain(own) === plain(other) ? undefined : causeOfNumbers(text, own, other);
    const words = typeof ours === "boolean" ? booleanWords(ours) : this.synonyms(field.replace(/.*\./, ""), ours);
    if (words.some((word) => sameName(word, theirs))) return undefined;
    if (ISO_TIME.test(text)) return this.isTime(text, theirs) ? undefined : null;
    const date = /Date$/.test(field) ? text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3") : text;
    return /^\d{4}-\d\d-\d\d$/.test(date) && this.notation.date(theirs) === date ? undefined : null;
  }

  /** Nanoseconds since 1970, or a time to as many decimals as it has. With no offset it is UTC or the exchange's. */
  private isTime(ours: string, theirs: string): boolean {
    const [second, nanos] = [Date.parse(`${ours.slice(0, 19)}Z`), ours.slice(20, 29)];
    if (/^\d+$/.test(theirs)) return theirs === `${second / 1000}${nanos}`;
    const [, day, clock, fraction = "", offset] =
      /^(?:(.+?)[T -])?(\d{1,2}:\d\d:\d\d)(?:[.,](\d{1,9}))? ?(Z|[-+]\d\d:?\d\d)?$/.exec(theirs) ?? [];
    if (!clock || !nanos.startsWith(fraction)) return false;
    const zones = offset ? [`UTC${offset.replace("Z", "").replace(/(\d\d)(\d\d)/, "$1:$2")}`] : ["UTC", this.zone];
    return zones.some((zone) => {
      const local = DateTime.fromMillis(second, { zone, locale: "en" });
      const sameDay = day === undefined || this.notation.date(day) === local.toISODate();
      return sameDay && local.toFormat("HH:mm:ss") === clock.padStart(8, "0");
    });
  }
}

const booleanWords = (value: boolean): string[] => (value ? ["true", "yes", "y", "1"] : ["false", "no", "n", "0"]);

/** A group in one CSV cell: JSON, or a list of plain values. */
function unpack(text: string, ours: object): Cell {
  if (isBlank(text)) return null;
  const json = /^[[{]/.test(text) ? parseJson(text) : undefined;
  if (json !== undefined) return json;
  return Array.isArray(ours) && typeof ours[0] !== "object" ? text.split(/[\s,;|]+/) : text;
}
