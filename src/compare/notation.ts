import { decimal } from "../base/decimal.js";
import { parseDate } from "../base/zone.js";

/** digits × 10^exponent, with no zero at the end of `digits`, so that equal numbers are alike. */
export interface Exact {
  digits: bigint;
  exponent: number;
}

const LONGEST_NUMBER = 80;

/** Reads "-9.740" or "1.5E+3". */
export function exact(text: string): Exact | undefined {
  const [, sign, whole = "", fraction = "", power = "0"] =
    /^([-+])?(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,2}))?$/i.exec(text) ?? [];
  const all = whole + fraction;
  if (all === "" || all.length > LONGEST_NUMBER) return undefined;
  const kept = all.replace(/0+$/, "");
  if (kept === "") return { digits: 0n, exponent: 0 };
  return {
    digits: sign === "-" ? -BigInt(kept) : BigInt(kept),
    exponent: Number(power) - fraction.length + all.length - kept.length,
  };
}

/** In units of 10^exponent, which must be no coarser than the number's own. */
export function inUnits({ digits, exponent: own }: Exact, exponent: number): bigint {
  return digits * 10n ** BigInt(own - exponent);
}

/** The shortest plain form: equal numbers give equal text. */
export function plain(number: Exact): string {
  const exponent = Math.min(0, number.exponent);
  return decimal(inUnits(number, exponent), -exponent);
}

const POINT_FORM = /^[-+]?(\d*|[1-9]\d{0,2}([,' \u00a0\u202f\u2019]\d{3})+)(\.\d*)?(e[-+]?\d+)?$/i;
const COMMA_FORM = /^[-+]?(\d*|[1-9]\d{0,2}([.' \u00a0\u202f\u2019]\d{3})+)(,\d*)?(e[-+]?\d+)?$/i;
const NUMERIC_DATE = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{2}|\d{4})$/;

/**
 * How one file writes numbers and dates. It is settled for the file as a whole: reading "9,740" whichever way agrees
 * with the wire would hide a wrong scale.
 */
export class Notation {
  private dayFirst = false;
  /** Values that can be read one way only, and prices that can be read both ways. */
  private readonly sure = { ",": 0, ".": 0 };
  private readonly inPrices = { ",": 0, ".": 0 };

  /** `separator` is the CSV's; JSON has none. */
  constructor(private readonly separator?: string) {}

  learn(header: string, text: string): void {
    if (!/[-/.,]/.test(text)) return;
    if (Number(NUMERIC_DATE.exec(text)?.[1]) > 12) this.dayFirst = true;
    const [point, comma] = [POINT_FORM.test(text), COMMA_FORM.test(text)];
    if (point !== comma) this.sure[point ? "." : ","]++;
    else if (point && /price|px|strike|^(bid|ask|offer)$/i.test(header) && /[.,]/.test(text))
      this.inPrices[text.includes(",") ? "," : "."]++;
  }

  get decimalComma(): boolean {
    if (this.separator === undefined) return false;
    const votes = [this.sure, this.inPrices].find((each) => each[","] !== each["."]);
    return votes ? votes[","] > votes["."] : this.separator === ";";
  }

  number(written: string): Exact | undefined {
    const text = written.replace("\u2212", "-");
    const [comma, point] = [COMMA_FORM.test(text), POINT_FORM.test(text)];
    if (comma && (this.decimalComma || !point)) return exact(text.replace(/[^-+\d,e]/gi, "").replace(",", "."));
    return point ? exact(text.replace(/[^-+\d.e]/gi, "")) : undefined;
  }

  /** A count or a code, which has no fraction. */
  integer(text: unknown): number | undefined {
    if (typeof text !== "string") return undefined;
    if (/^\d{1,15}$/.test(text)) return Number(text);
    const number = this.number(text);
    return number && number.exponent >= 0 && number.digits >= 0n ? Number(plain(number)) : undefined;
  }

  /** As YYYY-MM-DD. With slashes the month is first, unless a date in the file shows otherwise. */
  date(text: string): string | undefined {
    const [, first, mark, second, year = ""] = NUMERIC_DATE.exec(text) ?? [];
    if (mark) {
      const [day, month] = this.dayFirst || mark === "." ? [first, second] : [second, first];
      return parseDate(`${year.padStart(4, "20")}-${month}-${day}`);
    }
    const [, century = "20", ...parts] = /^(\d\d)?(\d\d)(\d\d)(\d\d)$/.exec(text) ?? [];
    return parseDate(parts.length > 0 ? century + parts.join("-") : text.replace(/(?<=[a-z]-)(\d\d)$/i, "20$1"));
  }
}
