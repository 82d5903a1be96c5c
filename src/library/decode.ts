import * as z from "zod";
import { Warnings } from "../base/warnings.js";
import { loadSite } from "../checklist/site.js";
import type { Message } from "../protocols/protocol.js";
import { decodeInputs } from "../run/decode.js";
import { type FilterOptions, messageFilter } from "../run/filter.js";
import { type Inputs, pathsOf } from "./inputs.js";
import { checkOptions, word, words } from "./options.js";

/** The filters of `certsheet decode`, as they would be typed. */
export interface DecodeOptions extends FilterOptions {
  /** The path of a site file. */
  site?: string;
  /** Called for each warning, such as of a capture cut short, when the reading ends. */
  onWarning?: (warning: string) => void;
}

const OPTIONS = {
  ...{ line: word, stream: word, symbol: word, security: word, type: word, seq: word, from: word, to: word },
  where: words,
  site: word,
  onWarning: z.instanceof(Function, { error: "a function" }).optional(),
} satisfies Record<keyof DecodeOptions, z.ZodType>;

/** The inputs' messages in time order. It reads no faster than they are taken, and leaving the loop closes the files. */
export async function* decode(inputs: Inputs, options: DecodeOptions = {}): AsyncGenerator<Message, void, undefined> {
  const paths = pathsOf(inputs);
  const checked = checkOptions(OPTIONS, options);
  const wanted = messageFilter(checked);
  const site = checked.site === undefined ? undefined : await loadSite(checked.site);
  const warnings = new Warnings();
  const batch: Message[] = [];
  let [ended, left] = [false, false];
  // The reader and this generator take turns: each wakes the other, and then waits.
  let wakeReader = (_carryOn: boolean): void => {};
  let wakeTaker = (): void => {};
  const message = (decoded: Message): void => {
    if (wanted(decoded)) batch.push(decoded);
  };
  const pause = (): Promise<boolean> | boolean =>
    !left &&
    new Promise((resolve) => {
      wakeReader = resolve;
      wakeTaker();
    });
  const end = (): void => {
    ended = true;
    wakeTaker();
  };
  const reading = decodeInputs(paths, site, { message, pause }, warnings);
  const settled = reading.then(end, end);
  try {
    while (!ended) {
      await new Promise<void>((resolve) => {
        wakeTaker = resolve;
        wakeReader(true);
      });
      yield* batch.splice(0);
    }
    yield* batch;
    await reading;
  } finally {
    left = true;
    wakeReader(false);
    await settled;
    for (const warning of warnings.list()) options.onWarning?.(warning);
  }
}
