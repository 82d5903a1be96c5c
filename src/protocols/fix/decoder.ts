import { isoTime } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import type { Context, Message, Receiver } from "../protocol.js";
import type { LogRecord } from "./log-reader.js";
import type { FixMessage } from "./message.js";
import { FixStream } from "./stream.js";
import { isSecret, TAG, TAG_NAMES, valueName } from "./tags.js";

export const MASK = "***";
export const COLUMNS = [
  "file",
  "frame",
  "line",
  "time",
  "msgType",
  "msgName",
  "seq",
  "sender",
  "target",
  "valid",
  "text",
];

interface DecodedField {
  tag: number;
  name?: string;
  value: string;
  meaning?: string;
}

function decodeMessage(message: FixMessage, at: Moment, timed = true): Message {
  const { msgType, valid } = message;
  const fields = Array.from({ length: message.count }, (_, index): DecodedField => {
    const tag = message.tagAt(index);
    const value = isSecret(tag, msgType) ? MASK : message.valueAt(index);
    return { tag, name: TAG_NAMES.get(tag), value, meaning: valueName(tag, value) };
  });
  return {
    ...{ file: at.file, [at.inLog ? "line" : "frame"]: at.frame, time: timed ? isoTime(at) : null, protocol: "fix" },
    ...{ msgType, msgName: valueName(TAG.MsgType, msgType) ?? null, seq: message.number(TAG.MsgSeqNum) ?? null },
    ...{ sender: message.get(TAG.SenderCompID) ?? null, target: message.get(TAG.TargetCompID) ?? null, valid, fields },
    text: fields.map(({ tag, value }) => `${tag}=${value}`).join("|"),
  };
}

export function fixDecoder({ warnings }: Context, emit: (message: Message) => void): Receiver {
  return {
    connection: (connection) =>
      new FixStream(connection, warnings, { message: (message, _side, at) => emit(decodeMessage(message, at)) }),
    record(frame) {
      const record = frame.record as LogRecord;
      if ("message" in record) emit(decodeMessage(record.message, frame, record.timed));
    },
  };
}

const IN_THE_LEAD: readonly number[] = [
  TAG.BeginString,
  TAG.BodyLength,
  TAG.CheckSum,
  TAG.MsgType,
  TAG.MsgSeqNum,
  TAG.SenderCompID,
  TAG.TargetCompID,
  TAG.SendingTime,
];

export function describeMessage({ sender, target, seq, msgType, msgName, valid, fields }: Message): string {
  const body = (fields as DecodedField[])
    .filter(({ tag }) => !IN_THE_LEAD.includes(tag))
    .map(
      ({ tag, name, value, meaning }) => `${name ? `${name}(${tag})` : tag}=${value}${meaning ? ` [${meaning}]` : ""}`,
    );
  const kind = msgName ? `${msgName} (${msgType})` : `type ${msgType}`;
  return `${sender} > ${target}  ${String(seq).padStart(5)}  ${kind}  ${body.join("  ")}${valid ? "" : "  [wrong length or checksum]"}`.trimEnd();
}
