import type { Timestamp } from "../base/time.js";
import { BYTE_ORDER_MAGIC, ENHANCED_PACKET, IF_TSRESOL, INTERFACE, SECTION, SHB_USERAPPL } from "./pcapng.js";

const padded = (length: number): number => (length + 3) & ~3;

function block(type: number, bodyLength: number): Buffer {
  const bytes = Buffer.alloc(12 + padded(bodyLength));
  bytes.writeUInt32LE(type, 0);
  bytes.writeUInt32LE(bytes.length, 4);
  bytes.writeUInt32LE(bytes.length, bytes.length - 4);
  return bytes;
}

/** The start of a pcapng file, which names the program that made it. */
export function sectionBlock(application: string): Buffer {
  const name = Buffer.from(application);
  const bytes = block(SECTION, 16 + 4 + padded(name.length) + 4);
  bytes.writeUInt32LE(BYTE_ORDER_MAGIC, 8);
  bytes.writeUInt16LE(1, 12);
  bytes.writeBigInt64LE(-1n, 16);
  bytes.writeUInt16LE(SHB_USERAPPL, 24);
  bytes.writeUInt16LE(name.length, 26);
  bytes.set(name, 28);
  return bytes;
}

/** An interface with nanosecond times and no snap length. Interfaces are numbered from 0 as they are written. */
export function interfaceBlock(linkType: number): Buffer {
  const bytes = block(INTERFACE, 8 + 8 + 4);
  bytes.writeUInt16LE(linkType, 8);
  bytes.set([IF_TSRESOL, 0, 1, 0, 9], 16);
  return bytes;
}

export function packetBlock(
  { seconds, nanos }: Timestamp,
  frame: Uint8Array,
  interfaceId = 0,
  wireLength = frame.length,
): Buffer {
  const bytes = block(ENHANCED_PACKET, 20 + frame.length);
  const ticks = BigInt(seconds) * 1_000_000_000n + BigInt(nanos);
  bytes.writeUInt32LE(interfaceId, 8);
  bytes.writeUInt32LE(Number(ticks >> 32n), 12);
  bytes.writeUInt32LE(Number(ticks & 0xffffffffn), 16);
  bytes.writeUInt32LE(frame.length, 20);
  bytes.writeUInt32LE(wireLength, 24);
  bytes.set(frame, 28);
  return bytes;
}
