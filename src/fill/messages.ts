import { basename } from "node:path";
import { describePlace } from "../base/place.js";
import type { Warnings } from "../base/warnings.js";
import { listed, sameName, suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Zone } from "../base/zone.js";
import type { Site } from "../checklist/site.js";
import { placeOfMessage } from "../compare/model.js";
import { describeFields } from "../protocols/mmdh/fields.js";
import type { Message } from "../protocols/protocol.js";
import { describeAnswer } from "../report/wording.js";
import { decodeInputs } from "../run/decode.js";
import { messageFilter } from "../run/filter.js";
import type { MessageSource } from "./map.js";
import type { Content } from "./wish.js";

/** A sequence number comes round again on each line and after each reset, but not without end. */
const MOST_OF_A_NUMBER = 10_000;

/** The messages with each of these sequence numbers: OPRA's block sequence, or MMDH's InternalSeqNum. */
export async function readMessages(
  paths: readonly string[],
  numbers: readonly number[],
  site: Site | undefined,
  warnings: Warnings,
): Promise<Map<unknown, Message[]>> {
  const found = new Map<unknown, Message[]>(numbers.map((number) => [number, []]));
  const message = (each: Message): void => {
    // A heartbeat repeats the last number sent, and a block that fails its checksum proves nothing.
    if (each.msgName === "Heartbeat" || each.valid === false) return;
    const same = found.get(each.seq ?? each.internalSeqNum);
    if (same && same.length <= MOST_OF_A_NUMBER) same.push(each);
  };
  await decodeInputs(paths, site, { message }, warnings);
  return found;
}

/** The field of the one message meant. Copies of it, as on OPRA's A and B streams, must agree. */
export function messageContent(source: MessageSource, numbered: readonly Message[], zone: Zone, spot: Spot): Content {
  const { seq, field } = source;
  if (numbered.length === 0) spot.at("message").fail(`the input has no message ${seq}`, "certsheet decode lists them");
  if (numbered.length > MOST_OF_A_NUMBER)
    spot.at("message").fail(`too many messages are numbered ${seq}`, 'add "input:"');
  const keys = [...new Set(numbered.flatMap(Object.keys))];
  const where = Object.entries(source.where).map(([typed, value]) => {
    const key = keys.find((each) => sameName(each, typed));
    return `${key ?? spot.at("where", typed).failKey(`message ${seq} has no "${typed}"`, suggestion(typed, keys))}=${value}`;
  });
  const messages = numbered.filter(messageFilter({ where }));
  if (messages.length === 0) spot.at("where").fail(`no message ${seq} has ${listed(where)}`, `see ${places(numbered)}`);
  const readings = messages.map((message) => ({ message, ...lookUp(message, field) }));
  const distinct = [...new Map(readings.map((reading) => [JSON.stringify(reading.value), reading])).values()];
  const [only] = distinct;
  if (!only || distinct.length > 1) {
    const among = places(distinct.map(({ message }) => message));
    const hint = 'add "input: FILE", or "where:" with a line, msgType or frame';
    return spot.at("message").fail(`several messages are numbered ${seq} and differ in ${field}: ${among}`, hint);
  }
  if (only.value === undefined) spot.at("field").fail(`message ${seq} has no field "${field}"`, only.hint);
  return wireContent(`message ${seq} ${field}`, only.value, zone);
}

/** A decoded value for a cell. Prices and 64-bit integers are strings already, and stay so. */
export function wireContent(source: string, value: unknown, zone: Zone): Content {
  const word = (item: unknown): string =>
    typeof item === "object" && item !== null ? describeFields(item as Record<string, unknown>) : String(item);
  if (value === null || value === "" || (Array.isArray(value) && value.length === 0))
    return { source, value: "", lack: "it is empty or null on the wire" };
  if (typeof value === "number") return { source, value };
  return { source, value: Array.isArray(value) ? value.map(word).join(", ") : describeAnswer(word(value), zone) };
}

function places(messages: readonly Message[]): string {
  return listed(
    messages.map((message) => describePlace({ ...placeOfMessage(message), file: basename(message.file) })),
    "and",
    5,
  );
}

/** Follows "entries.2.price". Entries count from 1, as the exchanges' documents do. */
function lookUp(message: Message, path: string): { value: unknown; hint?: string } {
  let value: unknown = message;
  for (const step of path.split(".")) {
    if (Array.isArray(value)) {
      const hint = `write an entry's number, from 1 to ${value.length}, in place of "${step}"`;
      value = /^\d+$/.test(step) ? value[Number(step) - 1] : undefined;
      if (value === undefined) return { value, hint };
    } else {
      const inner: Record<string, unknown> = typeof value === "object" ? { ...value } : {};
      const key = Object.keys(inner).find((each) => sameName(each, step));
      if (key === undefined) return { value: undefined, hint: suggestion(step, Object.keys(inner)) };
      value = inner[key];
    }
  }
  return { value };
}
