import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { timestampOf } from "../../src/base/time.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { Frame } from "../../src/capture/frame.ts";
import { Recording } from "../../src/capture/recording.ts";
import { Packet } from "../../src/net/packet.ts";
import { blankStream } from "../../src/pack/blanking.ts";
import { isControl, LAYOUTS } from "../../src/protocols/mmdh/layouts.ts";
import { BLOCK_HEADER, CHECKSUM_AT, checksum } from "../../src/protocols/opra/block.ts";
import { SEPARATOR } from "../../src/protocols/opra/input/stream.ts";
import { decodeInputs } from "../../src/run/decode.ts";
import { encodeFix } from "../../src/simulate/fix/encode.ts";
import { inbox } from "../../src/simulate/fix/inbox.ts";
import { Channel, fieldsOf } from "../../src/simulate/mmdh/channel.ts";
import { BlockReader, marketDataIn } from "../../src/simulate/opra/input-wire.ts";
import { pcap, pcapng } from "../support/captures.js";
import { file } from "../support/files.js";
import { anyPlace, byteEdits, holds, overwritten, PATIENT, recorded, unlessRefused } from "./support.js";

const [IP, UDP_PAYLOAD, TCP_PAYLOAD] = [14, 42, 54];
const payloadAt = (bytes) => (bytes[IP + 9] === 17 ? UDP_PAYLOAD : TCP_PAYLOAD);

function repairOpra(bytes) {
  const start = payloadAt(bytes) === UDP_PAYLOAD ? UDP_PAYLOAD : TCP_PAYLOAD + 2;
  if (start + BLOCK_HEADER > bytes.length || (start > TCP_PAYLOAD && bytes.readUInt16BE(TCP_PAYLOAD) !== SEPARATOR))
    return bytes;
  const size = Math.min(bytes.readUInt16BE(start + 1), bytes.length - start);
  bytes.writeUInt16BE(checksum(new DataView(bytes.buffer, bytes.byteOffset), start, size), start + CHECKSUM_AT);
  return bytes;
}

function repairFix(bytes) {
  const sum = (text) =>
    String(Buffer.from(text, "latin1").reduce((total, byte) => total + byte, 0) % 256).padStart(3, "0");
  const text = bytes
    .toString("latin1")
    .replace(/(8=FIX.*?\W)10=\d{3}/gs, (_, message) => `${message}10=${sum(message)}`);
  return Buffer.from(text, "latin1");
}

const CCG = await recorded("nyse-ccg-failure-recovery");
const DAYS = [
  [
    "OPRA's failover",
    6,
    await recorded("opra-failover-2026", { lines: "1", role: "participant", only: ["8"] }),
    repairOpra,
  ],
  ["OPRA's mappings", 15, await recorded("opra-series-mapping"), repairOpra],
  ["MMDH's logons", 10, await recorded("hkex-mmdh", { section: ["1"] })],
  ["MMDH's data", 20, await recorded("hkex-mmdh", { section: ["2"] })],
  ["MMDH's recovery", 10, await recorded("hkex-mmdh", { section: ["3"] })],
  ["FIX", 15, CCG, repairFix],
];

/** A result is sound if it can be written, and has no arithmetic accident in its words. */
function expectSound(result) {
  expect(
    JSON.stringify([result.steps, result.warnings]).match(/.{0,80}\b(NaN|undefined|Infinity)\b.{0,40}/)?.[0],
  ).toBeUndefined();
}

const decode = (path) => decodeInputs([path], undefined, { message: (each) => JSON.stringify(each) }, new Warnings());

/** Changes to frames: to what they carry, to their headers, to their times and to their order. */
const frameEdits = fc.array(
  fc.record({
    place: anyPlace,
    how: fc.constantFrom("payload", "payload", "payload", "start", "start", "header", "time", "copy", "cut"),
    edits: byteEdits,
    shift: fc.constantFrom(-1e12, -86_400_000, -5000, 3000, 3_600_000, 2e12),
  }),
  { minLength: 1, maxLength: 40, size: "max" },
);

function damaged(original, changes, repair = (bytes) => bytes) {
  const frames = [...original];
  for (const { place, how, edits, shift } of changes) {
    const at = place % frames.length;
    const { time, bytes } = frames[at];
    const start = payloadAt(bytes);
    const reach = {
      payload: [start, bytes.length],
      start: [start, Math.min(bytes.length, start + 40)],
      header: [12, Math.min(start, bytes.length)],
    }[how];
    if (reach) frames[at] = { time, bytes: repair(overwritten(bytes, edits, ...reach)) };
    else if (how === "time") frames[at] = { time: Math.min(4e12, Math.max(1000, time + shift)), bytes };
    else if (how === "cut") frames[at] = { time, bytes: bytes.subarray(0, edits[0][0] % (bytes.length + 1)) };
    else frames.splice(at, 0, { time, bytes: frames[edits[0][0] % frames.length].bytes });
  }
  return frames;
}

describe.each(DAYS)(
  "with its checksums put right, no damage to %s",
  PATIENT,
  (_name, runs, { frames, judge }, repair) => {
    test("crashes the judge", () =>
      holds(runs, frameEdits, (changes) => expectSound(judge(damaged(frames, changes, repair)))));

    test("crashes decode", () =>
      holds(runs / 5, frameEdits, (changes) =>
        decode(file("day.pcap", pcap(damaged(frames.slice(0, 200), changes, repair)))),
      ));
  },
);

async function judgeFile(name, content) {
  const session = CCG.open();
  const result = await unlessRefused(async () => session.finish(await session.read([file(name, content)])));
  if (result) expectSound(result);
}

describe("no damage to a capture file crashes the run:", PATIENT, () => {
  const frames = CCG.frames.slice(0, 12);
  const parts = [];
  const recording = new Recording((bytes) => parts.push(Buffer.from(bytes)));
  for (const { time, bytes } of frames) {
    const { length } = bytes;
    recording.frame({ ...timestampOf(time), bytes, start: 0, end: length, wireLength: length, linkType: 1 });
    recording.note(timestampOf(time));
    recording.note(timestampOf(time), { since: time - 5, reason: "dropped" });
  }
  const files = {
    pcap: pcap(frames, { bigEndian: true, nano: true }),
    pcapng: pcapng(frames, { interfaces: [{ tsresol: 0x94, offset: 5 }] }),
    "watch's recording": Buffer.concat(parts),
    gzip: Buffer.concat([gzipSync(pcapng(frames)), gzipSync(pcapng(frames, { bigEndian: true }))]),
  };
  test.each(Object.entries(files))("%s", (_name, bytes) =>
    holds(15, fc.tuple(byteEdits, byteEdits, fc.option(anyPlace, { freq: 2 })), ([early, anywhere, cut]) => {
      const changed = overwritten(overwritten(bytes, early.slice(2), 0, 120), anywhere);
      return judgeFile("day", cut === null ? changed : changed.subarray(0, cut % bytes.length));
    }),
  );
});

test("a packet's payload lies inside its frame, on any link", PATIENT, () => {
  const [tcp, udp] = [CCG.frames[3], DAYS[1][2].frames[0]].map(({ bytes }) => bytes.subarray(IP));
  const ipv6 = Buffer.concat([
    Buffer.from("6000000000300040", "hex"),
    Buffer.alloc(32, 1),
    Buffer.from("0600000000000000", "hex"),
    tcp.subarray(20),
  ]);
  const zeros = (count) => "00".repeat(count);
  const links = [
    [1, `${zeros(12)}0800`],
    [1, `${zeros(12)}88a800018100000286dd`],
    [113, `${zeros(14)}0800`],
    [276, `0800${zeros(18)}`],
    [0, "02000000"],
    [101, ""],
  ];
  const cases = fc.tuple(fc.constantFrom(...links), fc.constantFrom(tcp, udp, ipv6), byteEdits, fc.nat(200));
  return holds(600, cases, ([[linkType, head], ip, edits, snap]) => {
    const whole = overwritten(Buffer.concat([Buffer.from(head, "hex"), ip]), edits, 0, 70);
    // Its own memory, so that a read past the end throws.
    const bytes = Uint8Array.from(whole.subarray(0, snap));
    const frame = Object.assign(new Frame("day"), { linkType, bytes, view: new DataView(bytes.buffer) });
    const packet = new Packet();
    const kind = packet.read(Object.assign(frame, { end: bytes.length, wireLength: whole.length }));
    if (kind === "udp" || kind === "tcp")
      expect(0 < packet.start && packet.start <= packet.end && packet.end <= bytes.length).toBe(true);
  });
});

describe("a FIX log", PATIENT, () => {
  const messages = CCG.frames
    .flatMap(({ bytes }) => bytes.toString("latin1", TCP_PAYLOAD).match(/8=FIX.*?\W10=\d{3}/gs) ?? [])
    .map((text) =>
      text
        .split("\x01")
        .slice(2, -1)
        .map((field) => field.split("=")),
    );
  const values = [
    "",
    "0",
    "1",
    "-1",
    "1e9",
    "99999999999999999999",
    "Y",
    "A",
    "4",
    "5",
    "8",
    "AF",
    "UC",
    "constructor",
    "00000000-00:00:00",
    "99991231-23:59:60.999999999999",
  ];
  const edits = fc.array(fc.tuple(anyPlace, anyPlace, fc.option(fc.constantFrom(...values))), {
    minLength: 1,
    maxLength: 60,
    size: "max",
  });

  test("of well-formed messages with any values does not crash the run", () =>
    holds(15, edits, (changes) => {
      const changed = structuredClone(messages);
      for (const [message, field, value] of changes) {
        const fields = changed[message % changed.length];
        fields[field % fields.length][1] = value ?? undefined;
      }
      return judgeFile("a.log", changed.map((fields) => `${encodeFix("FIX.4.4", fields)}\n`).join(""));
    }));

  test("of fragments does not crash the run", () => {
    const whole = String(encodeFix("FIX.4.4", messages[0]));
    const pieces = [
      whole,
      whole.slice(0, 40),
      whole.slice(40),
      "8=FIX",
      "8=FIX.4.4|9=",
      "8=FIX.4.4^A9=5^A35=0^A",
      "8=FIXT.1.1<SOH>9=999999",
      "10=000",
      "|",
      "\x01",
      "\n",
      "\r\n",
      "9",
      "99999999-99:99:99 ",
      "10:00:00 Disconnecting",
      "\0",
    ];
    const parts = fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" });
    return holds(20, fc.tuple(parts, fc.constantFrom("latin1", "latin1", "utf16le")), ([chosen, encoding]) =>
      judgeFile("a.log", Buffer.from(chosen.join(""), encoding)),
    );
  });
});

describe("no damage to a stream, cut anywhere, crashes", PATIENT, () => {
  const streamOf = (name) =>
    Buffer.concat(
      DAYS.find(([each]) => each === name)[2]
        .frames.filter(({ bytes }) => payloadAt(bytes) === TCP_PAYLOAD)
        .slice(0, 60)
        .map(({ bytes }) => bytes.subarray(TCP_PAYLOAD)),
    );
  const READERS = {
    fix: ["FIX", repairFix, (take) => inbox(take)],
    mmdh: [
      "MMDH's logons",
      (bytes) => bytes,
      (take) => {
        const link = { open: true, end: () => Object.assign(link, { open: false }) };
        new Channel({ now: () => 0 }, link).onMessage = (message) =>
          take(isControl(message.type) && message.type in LAYOUTS && fieldsOf(message));
        return (bytes) => link.onData(bytes);
      },
    ],
    opra: [
      "OPRA's failover",
      (bytes) => bytes,
      (take) => {
        const reader = new BlockReader((block) => take(marketDataIn(block)));
        return (bytes) => reader.read(bytes);
      },
    ],
  };

  test.each(Object.entries(READERS))(
    "the %s simulator's reader, or the blanking of a pack",
    (id, [day, repair, open]) => {
      const stream = streamOf(day);
      let messages = 0;
      open(() => messages++)(stream);
      expect(messages).toBeGreaterThan(5);
      return holds(60, fc.tuple(byteEdits, fc.integer({ min: 1, max: 700 })), ([edits, size]) => {
        const bytes = repair(overwritten(stream, edits));
        const read = open(() => {});
        for (let at = 0; at < bytes.length; at += size) read(bytes.subarray(at, at + size));
        expect(blankStream(id, bytes).bytes).toHaveLength(bytes.length);
      });
    },
  );
});
