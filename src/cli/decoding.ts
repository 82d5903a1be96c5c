import { Warnings } from "../base/warnings.js";
import { closest, counted, printable } from "../base/words.js";
import { loadSite } from "../checklist/site.js";
import type { Message, Protocol } from "../protocols/protocol.js";
import { csvLine } from "../report/csv.js";
import { decodeInputs } from "../run/decode.js";
import { type FilterOptions, messageFilter } from "../run/filter.js";
import { LineWriter, printWarnings } from "./output.js";

export interface DecodeOptions extends FilterOptions {
  site?: string;
  limit?: number;
  json?: boolean;
  csv?: boolean;
  columns?: string;
}

type Format = (message: Message, protocol: Protocol) => string;

/** Frame numbers are a file's own, so a line names its file unless that is the one input. */
function textFormat(inputs: readonly string[]): Format {
  const only = inputs.length === 1 ? inputs[0] : undefined;
  return (message, protocol) => {
    const { file, frame, line, time } = message;
    const where = file === only || only === "-" ? "" : `${file} `;
    return printable(
      `${where}${String(frame ?? line).padStart(7)}  ${time ?? "no time"}  ${protocol.describe(message)}`,
    ).replaceAll("\n", "\\n");
  };
}

/** The columns are those of the first message's protocol, so that the header can be written before the rest is read. */
function csvFormat(chosen: readonly string[] | undefined, warnings: Warnings): Format {
  let first: Protocol | undefined;
  let columns = chosen;
  return (message, protocol) => {
    columns ??= protocol.columns;
    const row = csvLine(columns.map((name) => message[name]));
    if (first && first !== protocol && !chosen)
      warnings.add(`the columns are ${first.name}'s; choose one protocol with --where protocol=NAME`);
    // The byte-order mark makes Excel read Chinese text as UTF-8.
    const header = first ? "" : `\ufeff${csvLine(columns)}\n`;
    first ??= protocol;
    return header + row;
  };
}

export async function printMessages(inputs: readonly string[], options: DecodeOptions): Promise<void> {
  const { limit = Infinity, json, csv } = options;
  const columns = options.columns?.split(",").map((name) => name.trim());
  const wanted = messageFilter(options);
  const site = options.site === undefined ? undefined : await loadSite(options.site);
  const [warnings, out] = [new Warnings(), new LineWriter()];
  const format: Format = json
    ? (message) => JSON.stringify(message)
    : csv
      ? csvFormat(columns, warnings)
      : textFormat(inputs);
  let [seen, shown] = [0, 0];
  /** The chosen columns that no message has had yet. */
  const blank = new Set(columns);
  let keys: readonly string[] = [];
  const message = (decoded: Message, protocol: Protocol): void => {
    seen++;
    if (shown >= limit || !wanted(decoded)) return;
    shown++;
    for (const name of blank) if (name in decoded) blank.delete(name);
    keys = protocol.columns;
    out.add(format(decoded, protocol));
  };
  await decodeInputs(inputs, site, { message, pause: async () => (await out.flush()) && shown < limit }, warnings);
  await out.flush();
  if (seen > 0 && shown === 0) warnings.add(`none of the ${counted(seen, "message")} passes the filters`);
  for (const name of shown > 0 ? blank : []) {
    const near = keys.includes(name) ? undefined : closest(name, keys);
    warnings.add(`no message that was printed has "${name}"${near ? `; did you mean "${near}"?` : ""}`);
  }
  printWarnings(warnings.list());
}
