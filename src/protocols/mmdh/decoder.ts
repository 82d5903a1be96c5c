import { isoTime } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import { type Connection, type Moment, otherSide, type Side } from "../../net/stream.js";
import type { Message } from "../protocol.js";
import { decodeBody, describeFields, editionOf } from "./fields.js";
import { type Envelope, HEARTBEAT, MmdhStream } from "./framer.js";
import { LAYOUTS, SECURITY_DEFINITION } from "./layouts.js";

export const COLUMNS = [
  ...new Set([
    ...[
      "file",
      "frame",
      "time",
      "source",
      "destination",
      "seqNum",
      "internalSeqNum",
      "sendTime",
      "msgType",
      "msgName",
      "securityCode",
    ],
    ...Object.values(LAYOUTS).flatMap(({ fields, groups = [] }) => [
      ...fields.map(([name]) => name),
      ...groups.map(({ name }) => name),
    ]),
  ]),
];

/** Decodes one connection's messages. */
export class DecodingStream extends MmdhStream {
  constructor(
    connection: Connection,
    warnings: Warnings,
    private readonly emit: (message: Message) => void,
    private readonly wants?: (at: Moment) => boolean,
  ) {
    super(connection, warnings);
  }

  end(): void {}

  protected unread(): void {}

  protected message(side: Side, envelope: Envelope, at: Moment): void {
    const { type, layout } = envelope;
    if (!layout && type !== HEARTBEAT) return;
    if (type === SECURITY_DEFINITION) this.edition = editionOf(envelope, this.edition);
    if (this.wants?.(at) === false) return;
    // Only now, since `sendTime` is worked out when it is read.
    const { seqNum, internalSeqNum, sendTime } = envelope;
    const { ends } = this.connection;
    const head = {
      file: at.file,
      frame: at.frame,
      time: isoTime(at),
      protocol: "mmdh",
      source: ends[side],
      destination: ends[otherSide(side)],
    };
    const kind = { msgType: layout ? type : null, msgName: layout?.name ?? "Heartbeat" };
    this.emit({ ...head, seqNum, internalSeqNum, sendTime, ...kind, ...(layout && decodeBody(envelope, layout)) });
  }
}

export function describeMessage(message: Message): string {
  const {
    file,
    frame,
    time,
    protocol,
    source,
    destination,
    seqNum,
    internalSeqNum,
    sendTime,
    msgType,
    msgName,
    ...body
  } = message;
  const name = LAYOUTS[Number(msgType)] ? `${msgName} (${msgType})` : msgName;
  return `${source}  ${String(seqNum).padStart(6)} ${String(internalSeqNum).padStart(8)}  ${name}  ${describeFields(body)}`.trimEnd();
}
