import type { Packet } from "../net/packet.js";
import { HEADER } from "../protocols/mmdh/framer.js";
import { LAYOUTS, LOGON, SEND_KEY } from "../protocols/mmdh/layouts.js";
import { isHeartbeat } from "../protocols/mmdh/unconfirmed.js";
import { BLOCK_HEADER, CHECKSUM_AT, checksum, looksLikeBlock } from "../protocols/opra/block.js";
import { SEPARATOR } from "../protocols/opra/input/stream.js";
import { fixMessageAt } from "./blank-fix.js";

/**
 * Blanking goes by what is known to be harmless, not by what is known to be secret: a byte of a TCP stream is kept only
 * if it lies in a whole message of the run's protocol, and outside that message's passwords and keys.
 */

/** A copy of the whole message that starts at `at`, with its secrets blanked. `inStep`: another has just ended there. */
type Recogniser = (bytes: Buffer, at: number, inStep: boolean) => Buffer | undefined;

/** What may be shown of a control message that has secrets, as ranges counted from MsgSize. */
const MMDH_SHOWN: Readonly<Record<number, readonly (readonly [number, number])[]>> = {
  [SEND_KEY]: [[0, 4]],
  // The username and InternalSeqNum. The lengths of the passwords are not shown either.
  [LOGON]: [[0, 20]],
};

function mmdhMessageAt(bytes: Buffer, at: number, inStep: boolean): Buffer | undefined {
  if (at + HEADER > bytes.length) return undefined;
  const length = bytes.readUInt16LE(at);
  if (at + length > bytes.length) return undefined;
  if (isHeartbeat(length)) return inStep ? bytes.subarray(at, at + length) : undefined;
  if (length < HEADER + 4 || bytes.readUInt16LE(at + HEADER) !== length - HEADER) return undefined;
  const type = bytes.readUInt16LE(at + HEADER + 2);
  if (!(type in LAYOUTS) && !inStep) return undefined;
  const shown = type in LAYOUTS ? (MMDH_SHOWN[type] ?? [[0, length - HEADER]]) : [[0, 4] as const];
  const message = Buffer.alloc(length);
  for (const [from, to] of [[-HEADER, 0] as const, ...shown])
    bytes.copy(message, HEADER + from, at + HEADER + from, at + HEADER + to);
  return message;
}

/** An input line has no logon, so its blocks hold no secret. */
function opraInputBlockAt(bytes: Buffer, at: number): Buffer | undefined {
  const start = at + 2;
  if (start + BLOCK_HEADER > bytes.length || bytes.readUInt16BE(at) !== SEPARATOR) return undefined;
  const size = bytes.readUInt16BE(start + 1);
  if (size < BLOCK_HEADER || start + size > bytes.length) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sound = checksum(view, start, size) === view.getUint16(start + CHECKSUM_AT);
  return sound ? bytes.subarray(at, start + size) : undefined;
}

const RECOGNISERS: Readonly<Record<string, Recogniser>> = {
  fix: fixMessageAt,
  mmdh: mmdhMessageAt,
  opra: opraInputBlockAt,
};

export interface Blanked {
  /** As long as the stream, with zeros for whatever is no whole message. */
  bytes: Buffer;
  messages: { from: number; to: number }[];
}

/** `stream` is an unbroken stretch of one direction, which may start and end anywhere. */
export function blankStream(protocol: string, stream: Buffer): Blanked {
  const blanked: Blanked = { bytes: Buffer.alloc(stream.length), messages: [] };
  const recognise = RECOGNISERS[protocol];
  for (let at = 0; recognise && at < stream.length; ) {
    const message = recognise(stream, at, at === (blanked.messages.at(-1)?.to ?? 0));
    if (message) {
      blanked.bytes.set(message, at);
      blanked.messages.push({ from: at, to: at + message.length });
    }
    at += message?.length ?? 1;
  }
  return blanked;
}

export function isHarmlessDatagram(protocol: string, packet: Packet): boolean {
  return protocol === "opra" && looksLikeBlock(packet);
}
