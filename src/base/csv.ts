import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { fileError, UserError } from "./errors.js";
import { encodingOf } from "./text-file.js";
import { byteSize, sameName } from "./words.js";

export interface CsvRow {
  /** Trimmed. */
  cells: string[];
  line: number;
  separator: string;
}

const SEPARATORS = [",", ";", "\t", "|"];
const LONGEST_ROW = 1_000_000;

/**
 * The rows of a CSV file as a spreadsheet saves it: UTF-8 or UTF-16, any common separator, with or without a "sep="
 * line. Blank rows are left out. A byte of a legacy code page becomes U+FFFD, for the caller to refuse where it matters.
 */
export async function* readCsv(path: string): AsyncGenerator<CsvRow> {
  const chunks = textChunks(path);
  const first = await chunks.next();
  const head = first.done ? "" : first.value;
  const declared = /^"?sep=(.)"?\r?\n/i.exec(head);
  const separator = declared?.[1] ?? separatorOf(head);
  const parser = parse({
    delimiter: separator,
    record_delimiter: ["\r\n", "\n", "\r"],
    max_record_size: LONGEST_ROW,
    from_line: declared ? 2 : 1,
    info: true,
    relax_column_count: true,
    relax_quotes: true,
  });
  parser.write(head);
  const tooLong = new UserError(`${path} has a row of over ${byteSize(LONGEST_ROW)}; check its quotes and line ends`);
  let taken = 0;
  // The parser's own limit counts no separators, so a row of empty cells would never meet it. It reads a little ahead.
  async function* watched(): AsyncGenerator<string> {
    for await (const chunk of chunks) {
      if (parser.info.bytes - taken > 2 * LONGEST_ROW) throw tooLong;
      yield chunk;
    }
  }
  const source = Readable.from(watched(), { highWaterMark: 1 }).on("error", (error) => parser.destroy(error));
  try {
    for await (const { record, info } of source.pipe(parser) as AsyncIterable<{
      record: string[];
      info: { lines: number; bytes: number };
    }>) {
      taken = info.bytes;
      // Excel keeps a number as text by writing ="0700".
      const cells = record.map((cell) => cell.replace(/^="(.*)"$/, "$1").trim());
      if (cells.some(Boolean)) yield { cells, line: info.lines, separator };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw fileError("read", path, error);
    throw error.code === "CSV_MAX_RECORD_SIZE" ? tooLong : new UserError(`${path} is not valid CSV: ${error.message}`);
  } finally {
    source.destroy();
  }
}

/** A file's text, piece by piece, from UTF-8 or UTF-16. */
export async function* textChunks(path: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      if (!decoder && /^(504b0304|d0cf11e0)/.test(chunk.toString("hex", 0, 4)))
        throw new UserError(`${path} is a workbook; save it as CSV`);
      decoder ??= new TextDecoder(encodingOf(chunk));
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** The one that splits the most of the first lines alike. A tie goes against the comma, which may be a decimal one. */
function separatorOf(head: string): string {
  const lines = head
    .replace(/"[^"]*"/g, "")
    .split(/\r\n?|\n/)
    .slice(0, 50);
  const score = (separator: string): number => {
    const counts = lines.map((line) => line.split(separator).length - 1).filter((count) => count > 0);
    return Math.max(0, ...counts.map((count) => counts.filter((other) => other === count).length));
  };
  return SEPARATORS.reduce((best, each) => (score(each) >= Math.max(1, score(best)) ? each : best));
}

/** Where each wanted column is in a header row, under any of its names and in any letter case; -1 where it is not. */
export function findColumns<K extends string>(
  cells: readonly string[],
  names: Readonly<Record<K, readonly string[]>>,
): Record<K, number> {
  const bare = cells.map((cell) => cell.replace(/[:.#*]/g, ""));
  const entries = Object.entries<readonly string[]>(names).map(([key, words]) => [
    key,
    bare.findIndex((cell) => words.some((word) => sameName(word, cell))),
  ]);
  return Object.fromEntries(entries) as Record<K, number>;
}
