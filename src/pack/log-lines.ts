import { encodingOf } from "../base/text-file.js";
import { isoTime } from "../base/time.js";
import type { Frame } from "../capture/frame.js";
import { openBytes } from "../capture/open-bytes.js";
import { MASK } from "../protocols/fix/decoder.js";
import type { LogRecord } from "../protocols/fix/log-reader.js";
import { TAG } from "../protocols/fix/tags.js";
import { blankValue, TELLING } from "./blank-fix.js";

const MOST_EVENT_CHARACTERS = 500;

/** The message that a log's reader found, written afresh from its fields so that nothing else on its line comes along. */
export function messageLine(frame: Frame): string | undefined {
  const record = frame.record as LogRecord;
  if (!("message" in record)) return undefined;
  const { message, timed } = record;
  const values = Array.from({ length: message.count }, (_, index) => message.valueAt(index));
  const shown = values.map((value, index) => blankValue(message.tagAt(index), value, message.msgType));
  const blanked = shown.some((value, index) => value !== values[index]);
  const fields = shown.map((value, index) => {
    const tag = message.tagAt(index);
    return `${tag}=${value !== values[index] || (blanked && tag === TAG.CheckSum) ? MASK : value}|`;
  });
  return `${timed ? `${isoTime(frame)} ` : ""}${fields.join("")}`;
}

/** These lines of an event log. Each is cut where it starts to name a secret or to give a value with "=". */
export async function eventLines(path: string, numbers: ReadonlySet<number>): Promise<Map<number, string>> {
  const lines = new Map<number, string>();
  const source = await openBytes(path);
  const chunk = Buffer.alloc(1 << 20);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let number = 1;
  try {
    for (let length = 0, got = -1; got !== 0; ) {
      got = await source.read(chunk, length);
      length += got;
      if (!decoder && got > 0 && length < 4) continue;
      decoder ??= new TextDecoder(encodingOf(chunk));
      for (const [index, part] of decoder.decode(chunk.subarray(0, length), { stream: true }).split("\n").entries()) {
        if (index > 0) number++;
        if (numbers.has(number)) lines.set(number, ((lines.get(number) ?? "") + part).slice(0, MOST_EVENT_CHARACTERS));
      }
      length = 0;
    }
  } finally {
    await source.close();
  }
  const telling = new RegExp(`${TELLING.source}|=`, "i");
  const safe = (text: string): string => (telling.test(text) ? text.slice(0, text.search(telling)) + MASK : text);
  return new Map([...lines].map(([line, text]) => [line, safe(text.trimEnd())]));
}
