import { findColumns, readCsv } from "../../../base/csv.js";
import { UserError } from "../../../base/errors.js";
import type { SeriesKey } from "../series.js";

/**
 * Appendix E does not say how its file writes an Expiration Block. This takes the block's own three parts, the month
 * code, the day and the year, with or without something between them: "U1826" or "U-18-26".
 */
const EXPIRATION = /^([A-X])\W?(\d{2}|\d(?=\W))\W?(?:20)?(\d{2})$/i;

const COLUMNS = {
  symbol: ["symbol", "security symbol"],
  expiration: ["expiration", "expiration block"],
  strike: ["strike", "strike price"],
  line: ["line", "line number", "multicast line", "multicast line number"],
};
const APPENDIX_E_ORDER = { symbol: 0, expiration: 1, strike: 3, line: 4 };

/** Calls `take` with `key` set to each series of a nightly Series Mapping File: symbol, expiration, reserved, strike, line.
 * A header that names the columns may put them in another order. */
export async function readMappingFile(path: string, key: SeriesKey, take: (line: number) => void): Promise<void> {
  let rows = 0;
  let columns = APPENDIX_E_ORDER;
  for await (const { cells, line, separator } of readCsv(path)) {
    const [symbol = "", expiration = ""] = [cells[columns.symbol], cells[columns.expiration]];
    const [typedStrike = "", mapped = ""] = [cells[columns.strike], cells[columns.line]];
    // A header, or a title above it, has no line number.
    if (rows === 0 && !/^\d+$/.test(mapped) && !EXPIRATION.test(expiration)) {
      const header = findColumns(cells, COLUMNS);
      if (Object.values(header).every((at) => at >= 0)) columns = header;
      continue;
    }
    const fail = (what: string): never => {
      throw new UserError(`${path} line ${line}: ${what}`);
    };
    const [, month = "", day, year] =
      EXPIRATION.exec(expiration) ??
      fail(`"${expiration}" is not an Expiration Block; certsheet reads a month code, day and year, such as U1826`);
    if (/^[1-9]\d{0,2},\d{3}$/.test(typedStrike))
      fail(`the comma in the strike price "${typedStrike}" may mark thousands or decimals; save it as 1225 or 1.225`);
    const strike = separator === "," ? typedStrike : typedStrike.replace(",", ".");
    const [, whole, fraction = ""] =
      /^(?=\.?\d)(\d{0,9})(?:\.(\d{0,8}))?$/.exec(strike) ?? fail(`"${typedStrike}" is not a strike price`);
    if (!/^\w{1,5}$/.test(symbol)) fail(`"${symbol}" is not a symbol`);
    if (!/^0*[1-9]\d{0,2}(\.0+)?$/.test(mapped)) fail(`"${mapped}" is not a line number`);
    key.set(
      symbol.toUpperCase(),
      [month.toUpperCase().charCodeAt(0), Number(day), Number(year)],
      Number(whole + fraction),
      fraction.length,
    );
    take(Number(mapped));
    rows++;
  }
  if (rows === 0)
    throw new UserError(
      `${path} has no series; its columns must be symbol, expiration block, reserved, strike price and line`,
    );
}
