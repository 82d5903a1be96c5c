import fc from "fast-check";
import { expect, test } from "vitest";
import { parseEndpoint } from "../../src/net/address.ts";
import { Conversation } from "../../src/net/conversation.ts";
import { udpFrame } from "../../src/net/frames.ts";
import { blankStream } from "../../src/pack/blanking.ts";
import { FramePicker } from "../../src/pack/frames.ts";
import { FixMessage } from "../../src/protocols/fix/message.ts";
import { encodeFix } from "../../src/simulate/fix/encode.ts";
import { encodeBody, encodeFrame } from "../../src/simulate/mmdh/encode.ts";
import { replay } from "../support/judging.js";
import { START } from "../support/mmdh.js";

/** Every secret here is made of "~", which nothing else has. */
const SECRET = "~".repeat(12);
const ENDS = [parseEndpoint("203.0.113.5:40001"), parseEndpoint("192.0.2.9:19101")];
const PAYLOAD = 54;

const fix = (type, ...fields) => encodeFix("FIX.4.4", [[35, type], [49, "FIRM"], ...fields]);
const mmdh = (message, secretFrom) => encodeFrame(1, 0, START, Buffer.from(encodeBody(message)).fill("~", secretFrom));
const STREAMS = {
  fix: Buffer.concat([
    fix("0"),
    fix("A", [553, "FIRM01"], [554, SECRET], [925, SECRET], [95, 9], [96, "~~\x0149=~~~"], [9000, SECRET], [9902, "Y"]),
    fix("5", [58, `wrong password ${SECRET}`]),
    fix("D", [11, "ORDER1"], [90, 12], [91, SECRET], [554, SECRET]),
  ]),
  mmdh: Buffer.concat([
    mmdh({ msgType: 1105 }, 4),
    encodeFrame(1, 0, START),
    mmdh({ msgType: 1101, username: "FIRM01" }, 20),
    encodeFrame(1, 0, START),
  ]),
};

function segments(stream, size, firstNumber = 1000) {
  const frames = [];
  const tcp = new Conversation(ENDS, (frame) => frames.push(frame), [firstNumber, 5000]);
  tcp.segmentSize = size;
  tcp.send(START, 0, stream);
  return frames;
}

function pick(protocol, frames, wanted = () => true, snap = Infinity) {
  const picker = new FramePicker(protocol);
  replay(frames, (frame) => picker.take(frame, wanted(frame.frame)), snap);
  return picker.finish().sort((a, b) => a.frame - b.frame);
}
const payloadOf = (excerpts) => Buffer.concat(excerpts.map(({ bytes }) => bytes.subarray(PAYLOAD))).toString("latin1");

test.each(["fix", "mmdh"])(
  "no byte of a %s secret survives any split, loss, repeat, disorder or snap length",
  (protocol) => {
    const order = fc.array(fc.nat(), { minLength: 1, maxLength: 40, size: "max" });
    fc.assert(
      fc.property(fc.integer({ min: 9, max: 400 }), order, fc.constantFrom(Infinity, 120), (size, picks, snap) => {
        const all = segments(STREAMS[protocol], size, 2 ** 32 - 100);
        const frames = picks.map((each) => all[each % all.length]);
        const excerpts = pick(protocol, frames, undefined, snap);
        expect(excerpts).toHaveLength(frames.length);
        expect(payloadOf(excerpts)).not.toContain("~");
      }),
    );
  },
);

test.each(["fix", "mmdh"])("a %s logon sent a byte at a time keeps its username", (protocol) => {
  const text = payloadOf(pick(protocol, segments(STREAMS[protocol], 1)));
  expect([text.includes("FIRM01"), text.includes("~"), text.length]).toEqual([true, false, STREAMS[protocol].length]);
});

test("a blanked FIX message is still valid, and keeps flags and order fields", () => {
  const { bytes, messages } = blankStream("fix", STREAMS.fix);
  expect(messages.map(({ from, to }) => new FixMessage().read(bytes, from, to - 1, 1).valid)).toEqual(
    Array(4).fill(true),
  );
  expect(bytes.toString("latin1").replaceAll("\x01", "|")).toMatch(/554=\*{12}\|.*9902=Y\|.*11=ORDER1/);
});

test("a wanted segment brings the rest of its message, and no other", () => {
  const message = fix("D", [11, "X".repeat(40)]);
  const size = Math.ceil(message.length / 3);
  const frames = segments(Buffer.concat([Buffer.alloc(size, "~"), message, Buffer.alloc(3 * size, "~")]), size);
  const excerpts = pick("fix", frames, (number) => number === 3);
  expect(excerpts.map(({ frame, partOf }) => [frame, partOf?.frame])).toEqual([
    [2, 3],
    [3, undefined],
    [4, 3],
  ]);
  expect(payloadOf(excerpts).replaceAll("\0", "")).toBe(message.toString("latin1"));
});

test("a blanked segment loses its TCP checksum, and a harmless one is copied as it is", () => {
  const frames = segments(fix("0"), 1460).concat(segments(fix("A", [554, SECRET]), 1460, 9000));
  for (const { bytes } of frames) bytes.set([0xab, 0xcd], 50);
  const [plain, logon] = pick("fix", frames);
  expect([plain.bytes.equals(frames[0].bytes), logon.bytes.readUInt16BE(50)]).toEqual([true, 0]);
});

test("other traffic that is cited loses its payload", () => {
  const payload = Buffer.from(`PASS ${SECRET}`);
  const frames = [udpFrame({ time: START, source: ENDS[0], destination: ENDS[1], payload }), ...segments(payload, 99)];
  for (const protocol of ["opra", "mmdh", "fix"])
    expect(pick(protocol, frames).map(({ bytes }) => bytes.includes("~~"))).toEqual([false, false]);
});
