import { Warnings } from "../../base/warnings.js";
import type { Moment } from "../../net/stream.js";
import type { FixMessage } from "../../protocols/fix/message.js";
import { FixStream } from "../../protocols/fix/stream.js";
import { TAG } from "../../protocols/fix/tags.js";
import type { FixField } from "./encode.js";

/** A message that outlives the bytes it was read from. */
export class Received {
  readonly type: string;
  readonly fields: (readonly [tag: number, value: string])[];

  constructor(message: FixMessage) {
    this.type = message.msgType;
    this.fields = Array.from({ length: message.count }, (_, index) => [message.tagAt(index), message.valueAt(index)]);
  }

  get seq(): number | undefined {
    return this.number(TAG.MsgSeqNum);
  }

  /** An empty value counts as none. */
  get(tag: number): string | undefined {
    return this.fields.find(([each]) => each === tag)?.[1] || undefined;
  }

  has(tag: number): boolean {
    return this.get(tag) !== undefined;
  }

  /** Undefined unless the value is a whole number. */
  number(tag: number): number | undefined {
    const value = this.get(tag) ?? "";
    return /^\d{1,15}$/.test(value) ? Number(value) : undefined;
  }

  flag(tag: number): boolean {
    return this.get(tag) === "Y";
  }

  /** These fields, to send back. */
  echo(...tags: number[]): FixField[] {
    return tags.map((tag) => [tag, this.get(tag)]);
  }
}

const NOWHERE: Moment = { file: "", frame: 0, seconds: 0, nanos: 0, time: 0 };

/** Cuts one connection's bytes into messages. As FIX asks, a garbled one is dropped and shows later as a gap. */
export function inbox(take: (message: Received) => void): (bytes: Buffer) => void {
  const connection = { ends: ["", ""], fromStart: true, first: NOWHERE, zeroWindows: [0, 0] } as const;
  const stream = new FixStream(connection, new Warnings(), {
    message: (message) => {
      if (message.valid) take(new Received(message));
    },
  });
  return (bytes) => stream.data(0, { ...NOWHERE, bytes, start: 0, end: bytes.length });
}
