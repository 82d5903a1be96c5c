import { timestampOf } from "../../src/base/time.ts";

/** Capture files, written without the product's own writer. A frame is { time, bytes } or { seconds, nanos, bytes }. */

export function words(bits, bigEndian, ...values) {
  const bytes = Buffer.alloc((values.length * bits) / 8);
  for (const [index, value] of values.entries()) {
    bytes[bigEndian ? "writeUIntBE" : "writeUIntLE"](value, (index * bits) / 8, bits / 8);
  }
  return bytes;
}

const exact = (frame) => ("seconds" in frame ? frame : timestampOf(frame.time));

export function pcap(frames, { bigEndian = false, nano = false, linkType = 1, snap = 262144 } = {}) {
  const u32 = (...values) => words(32, bigEndian, ...values);
  const records = [...frames].flatMap((frame) => {
    const { seconds, nanos } = exact(frame);
    const kept = frame.bytes.subarray(0, snap);
    return [u32(seconds, nano ? nanos : Math.floor(nanos / 1000), kept.length, frame.bytes.length), kept];
  });
  return Buffer.concat([
    u32(nano ? 0xa1b23c4d : 0xa1b2c3d4),
    words(16, bigEndian, 2, 4),
    u32(0, 0, snap, linkType),
    ...records,
  ]);
}

export function pcapngBlock(type, parts, bigEndian = false) {
  const body = Buffer.concat(parts);
  const length = 12 + ((body.length + 3) & ~3);
  return Buffer.concat([
    words(32, bigEndian, type, length),
    body,
    Buffer.alloc(-body.length & 3),
    words(32, bigEndian, length),
  ]);
}

/** One section. A frame's `on` picks its interface. */
export function pcapng(frames, { bigEndian = false, interfaces = [{}] } = {}) {
  const [u16, u32] = [16, 32].map(
    (bits) =>
      (...values) =>
        words(bits, bigEndian, ...values),
  );
  const block = (type, ...parts) => pcapngBlock(type, parts, bigEndian);
  const descriptions = interfaces.map(({ linkType = 1, tsresol, offset }) => {
    const resolution = tsresol === undefined ? [] : [u16(9, 1), Buffer.from([tsresol, 0, 0, 0])];
    const base = offset === undefined ? [] : [u16(14, 8), bigEndian ? u32(0, offset) : u32(offset, 0)];
    return block(1, u16(linkType, 0), u32(0), u16(2, 3), Buffer.from("en0\0"), ...resolution, ...base, u32(0));
  });
  const packets = [...frames].map((frame) => {
    const { tsresol = 6, offset = 0 } = interfaces[frame.on ?? 0] ?? {};
    const perSecond = (tsresol & 0x80 ? 2n : 10n) ** BigInt(tsresol & 0x7f);
    const { seconds, nanos } = exact(frame);
    const ticks = BigInt(seconds - offset) * perSecond + (BigInt(nanos) * perSecond) / 1_000_000_000n;
    const { length } = frame.bytes;
    return block(6, u32(frame.on ?? 0, Number(ticks >> 32n), Number(ticks & 0xffffffffn), length, length), frame.bytes);
  });
  return Buffer.concat([
    block(0x0a0d0d0a, u32(0x1a2b3c4d), u16(1, 0), Buffer.alloc(8, 0xff)),
    ...descriptions,
    ...packets,
  ]);
}
