import { headAt, isTrailer, SOH, TRAILER, trailerOf } from "../protocols/fix/message.js";
import { DATA_FIELDS, isSecret, TAG } from "../protocols/fix/tags.js";

/** Logon and User Request. Venues put passwords in tags of their own there, and in the sub IDs. */
const SIGNING_ON = ["A", "BE"];
const SHOWN_WHEN_SIGNING_ON: readonly number[] = [
  ...[TAG.BeginString, TAG.BodyLength, TAG.MsgType, TAG.MsgSeqNum, TAG.SenderCompID, TAG.TargetCompID],
  ...[TAG.SendingTime, TAG.OrigSendingTime, TAG.EncryptMethod, TAG.HeartBtInt, TAG.NextExpectedMsgSeqNum],
  ...[TAG.Username, TAG.ApplVerID, TAG.DefaultApplVerID, TAG.CheckSum, ...DATA_FIELDS.keys()],
];
const DATA_TAGS = new Set(DATA_FIELDS.values());
/** Text that may quote a secret, as a Logout's or a Reject's may. */
export const TELLING = /pass(w|ph|c)|pwd|secret|credential|token|\bkey\b|\b(554|925|96|1402|1404)=/i;

/** The value, or as many asterisks. A flag of one character stays, since cancel on disconnect is asked for with one. */
export function blankValue(tag: number, value: string, msgType: string): string {
  const unknown = SIGNING_ON.includes(msgType) && !SHOWN_WHEN_SIGNING_ON.includes(tag) && value.length > 1;
  const secret = isSecret(tag, msgType) || DATA_TAGS.has(tag) || unknown || TELLING.test(value);
  return secret ? "*".repeat(value.length) : value;
}

/** The whole message at `at`, blanked and with its CheckSum made afresh, since the old one tells of the password. */
export function fixMessageAt(bytes: Buffer, at: number): Buffer | undefined {
  const head = bytes[at] === 0x38 ? headAt(bytes, at, bytes.length) : undefined;
  if (head?.delimiter !== "\x01" || head.trailerAt + TRAILER > bytes.length) return undefined;
  if (!isTrailer(bytes, head.trailerAt, SOH)) return undefined;
  const text = bytes.toString("latin1", at, head.trailerAt);
  const [, , third = ""] = text.split("\x01", 3);
  const msgType = third.startsWith("35=") ? third.slice(3) : "A";
  let blanked = "";
  let data = { tag: -1, length: 0 };
  while (blanked.length < text.length) {
    const [lead = "", digits = "-1"] = /^(\d{1,9})=/.exec(text.slice(blanked.length, blanked.length + 10)) ?? [];
    const [tag, start] = [Number(digits), blanked.length + lead.length];
    const end = text.indexOf("\x01", Math.min(text.length - 1, start + (tag === data.tag ? data.length : 0)));
    const value = text.slice(start, end);
    // What is no field is the rest of a value that holds the delimiter.
    blanked += `${lead}${lead ? blankValue(tag, value, msgType) : "*".repeat(value.length)}\x01`;
    data = { tag: DATA_FIELDS.get(tag) ?? -1, length: Math.max(0, Number(value) || 0) };
  }
  if (blanked === text) return bytes.subarray(at, head.trailerAt + TRAILER);
  const body = Buffer.from(blanked, "latin1");
  return Buffer.concat([body, trailerOf(body)]);
}
