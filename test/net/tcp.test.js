import fc from "fast-check";
import { expect, test } from "vitest";
import { Warnings } from "../../src/base/warnings.ts";
import { parseEndpoint } from "../../src/net/address.ts";
import { Conversation } from "../../src/net/conversation.ts";
import { tcpFrame } from "../../src/net/frames.ts";
import { MOST_HELD_BYTES } from "../../src/net/tcp-flow.ts";
import { Traffic } from "../../src/run/traffic.ts";
import { replay } from "../support/judging.js";

const ENDS = [parseEndpoint("192.0.2.1:40000"), parseEndpoint("192.0.2.2:55")];
const T = 1_784_000_000_000;

function talk(play, firstNumbers) {
  const frames = [];
  const tcp = new Conversation(ENDS, (frame) => frames.push(frame), firstNumbers);
  play(tcp, (side, text, time = T) => tcp.send(time, side, Buffer.from(text)));
  return frames;
}

/** What each connection's handler is told, with one side's consecutive bytes joined. */
function reassemble(frames, { snap, finish = true } = {}) {
  const logs = [];
  const connection = ({ ends, fromStart, zeroWindows }) => {
    const log = Object.assign([], { ends, fromStart, zeroWindows });
    logs.push(log);
    return {
      claimed: true,
      data(side, { bytes, start, end }) {
        const joined = log.at(-1)?.startsWith(`${side}>`) ? log.pop() : `${side}>`;
        log.push(joined + bytes.toString("latin1", start, end));
      },
      loss: (side, bytes) => log.push(`${side} lost ${bytes}`),
      end: ({ by, how }) => log.push(`${by} ${how}`),
    };
  };
  const traffic = new Traffic([{ connection }], new Warnings());
  replay(frames, (frame) => traffic.frame(frame), snap);
  if (finish) traffic.finish();
  return Object.assign(
    logs.map((log) => [...log]),
    { first: logs[0] },
  );
}

const only = (frames, options) => reassemble(frames, options)[0];
const EXCHANGE = (tcp, say) => [
  tcp.open(T),
  say(0, "ask"),
  say(1, "one "),
  say(1, "two "),
  say(1, "three"),
  say(0, "bye"),
  tcp.close(T, 0),
];
const WHOLE = ["0>ask", "1>one two three", "0>bye", "0 fin"];

test("any segmentation, overlap, repetition and order gives the same stream, across the wrap of the numbers", () => {
  const text = "the quick brown fox jumps over the lazy dog";
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: text.length - 1 }));
  const extras = fc.array(fc.tuple(fc.nat(text.length), fc.nat(text.length)));
  const same = fc.property(cuts, extras, fc.infiniteStream(fc.nat()), fc.nat(50), (points, repeats, order, before) => {
    const first = 2 ** 32 - before;
    const edges = [0, ...points.sort((a, b) => a - b), text.length];
    const spans = [
      ...edges.slice(1).map((to, index) => [edges[index], to]),
      ...repeats.filter(([from, to]) => from < to),
    ];
    const segments = spans.map(([from, to]) => {
      const datagram = { time: T, source: ENDS[1], destination: ENDS[0], payload: Buffer.from(text.slice(from, to)) };
      return [order.next().value, tcpFrame(datagram, { seq: first + 1 + from, ack: 2, flags: 16 })];
    });
    const frames = [
      ...talk((tcp) => tcp.open(T), [1, first]),
      ...segments.sort((a, b) => a[0] - b[0]).map(([, frame]) => frame),
    ];
    expect(only(frames)).toEqual([`1>${text}`]);
  });
  fc.assert(same, { numRuns: 500, seed: 5 });
});

test("a reply that was captured before its request is delivered after it, and so is the close", () => {
  const frames = talk(EXCHANGE);
  expect(only([...frames.slice(0, 3), ...frames.slice(3).reverse()])).toEqual(WHOLE);
});

test("bytes that were acknowledged but not captured are the capture's loss", () => {
  expect(only(talk(EXCHANGE).toSpliced(5, 1))).toEqual(["0>ask", "1>one ", "1 lost 4", "1>three", "0>bye", "0 fin"]);
  expect(only(talk(EXCHANGE).toSpliced(3, 1))).toEqual(["0 lost 3", ...WHOLE.slice(1)]);
});

test("a segment that the network lost is awaited until it is sent again", () => {
  const frames = talk((tcp, say) => [
    tcp.open(T),
    say(1, "one ", T + 20_000),
    say(1, "two ", T),
    say(1, "three", T + 10_000),
  ]);
  expect(only(frames.sort((a, b) => a.time - b.time))).toEqual(["1>one two three"]);
});

test("bytes that a snap length cut are lost, and the rest keep their place", () => {
  expect(
    only(
      talk((tcp, say) => [tcp.open(T), say(1, "abcdef"), say(1, "gh")]),
      { snap: 58 },
    ),
  ).toEqual(["1>abcd", "1 lost 2", "1>gh"]);
});

test("what waits behind a hole is bounded", () => {
  const big = "x".repeat(60_000);
  const frames = talk((tcp, say) => {
    tcp.segmentSize = big.length;
    tcp.open(T);
    for (let sent = 0; sent < MOST_HELD_BYTES + 200_000; sent += big.length) say(1, big);
  });
  expect(only(frames.toSpliced(3, 1), { finish: false })[0]).toBe("1 lost 60000");
});

test("a capture that starts mid-stream is read from its first byte", () => {
  const logs = reassemble(talk(EXCHANGE).slice(5));
  expect([logs[0], logs.first.fromStart]).toEqual([["0>two three", "1>bye", "1 fin"], false]);
});

test.each([
  [["1 reset"], (tcp) => [tcp.open(T), tcp.reset(T, 1)]],
  [["1 fin", "0>late"], (tcp, say) => [tcp.open(T), tcp.finish(T, 1), say(0, "late")]],
  [["1 refused"], (tcp) => tcp.refuse(T)],
])("tells who ended it and how: %j", (log, play) => {
  expect(only(talk(play))).toEqual(log);
});

test("a SYN with no reply is an unanswered attempt, however often it is sent", () => {
  const [syn] = talk((tcp) => tcp.open(T));
  expect([...reassemble([syn, syn])]).toEqual([["0 unanswered"]]);
});

test("ports that are used again make a new connection", () => {
  const frames = [...talk((tcp, say) => [tcp.open(T), say(0, "first")]), ...talk(EXCHANGE, [77, 88])];
  expect([...reassemble(frames)]).toEqual([["0>first", "0 reused"], WHOLE]);
});

test("counts each time that a side shuts its window", () => {
  const frames = talk((tcp) => [tcp.open(T), ...[0, 0, 500, 0].map((window) => tcp.acknowledge(T, 0, window))]);
  expect(reassemble(frames).first.zeroWindows).toEqual([2, 0]);
});

test("reads segments that offloading left with an IP length of 0", () => {
  expect(only(talk(EXCHANGE).map(({ time, bytes }) => ({ time, bytes: Buffer.from(bytes).fill(0, 16, 18) })))).toEqual(
    WHOLE,
  );
});

test("reads IPv6, past an extension header", () => {
  const frames = talk(EXCHANGE).map(({ time, bytes }) => {
    const address = (at) => `20010db8${"00".repeat(11)}0${bytes[at]}`;
    const length = (bytes.length - 34 + 8).toString(16).padStart(4, "0");
    const header = Buffer.from(`86dd60000000${length}3c40${address(29)}${address(33)}0600000000000000`, "hex");
    return { time, bytes: Buffer.concat([bytes.subarray(0, 12), header, bytes.subarray(34)]) };
  });
  const logs = reassemble(frames);
  expect([logs[0], logs.first.ends]).toEqual([WHOLE, ["[2001:db8::1]:40000", "[2001:db8::2]:55"]]);
});
