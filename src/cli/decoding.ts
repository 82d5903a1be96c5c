import { Warnings } from "../base/warnings.js";
import { counted, printable } from "../base/words.js";
import { loadSite } from "../checklist/site.js";
import type { Message, Protocol } from "../protocols/protocol.js";
import { decodeInputs } from "../run/decode.js";
import { type FilterOptions, messageFilter } from "../run/filter.js";
import { LineWriter, printWarnings } from "./output.js";

export interface DecodeOptions extends FilterOptions {
  site?: string;
  limit?: number;
  json: boolean;
}

export async function printMessages(inputs: readonly string[], options: DecodeOptions): Promise<void> {
  const { limit = Infinity, json } = options;
  const wanted = messageFilter(options);
  const site = options.site === undefined ? undefined : await loadSite(options.site);
  const [warnings, out] = [new Warnings(), new LineWriter()];
  let [seen, shown] = [0, 0];
  const file = inputs.length === 1 ? inputs[0] : undefined;
  const message = (decoded: Message, protocol: Protocol): void => {
    seen++;
    if (shown >= limit || !wanted(decoded)) return;
    shown++;
    // Frame numbers are a file's own, so a line names its file unless that is the one input.
    const where = decoded.file === file || file === "-" ? "" : `${decoded.file} `;
    const line = (): string =>
      `${where}${String(decoded.frame).padStart(7)}  ${decoded.time}  ${protocol.describe(decoded)}`;
    out.add(json ? JSON.stringify(decoded) : printable(line()));
  };
  await decodeInputs(inputs, site, { message, pause: async () => (await out.flush()) && shown < limit }, warnings);
  await out.flush();
  if (seen > 0 && shown === 0) warnings.add(`none of the ${counted(seen, "message")} passes the filters`);
  printWarnings(warnings.list());
}
