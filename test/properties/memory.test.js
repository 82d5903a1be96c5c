import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCsv } from "../../src/base/csv.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { fromChunks } from "../../src/capture/byte-source.ts";
import { MAX_RECORD } from "../../src/capture/byte-window.ts";
import { decompressed } from "../../src/capture/open-bytes.ts";
import { openReader } from "../../src/capture/reader.ts";
import { Coverage } from "../../src/judge/coverage.ts";
import { tcpFrame } from "../../src/net/frames.ts";
import { ACK, FIN, SYN } from "../../src/net/packet.ts";
import { MOST_CONNECTIONS, MOST_HELD_IN_ALL } from "../../src/net/tcp.ts";
import { MOST_HELD_BYTES } from "../../src/net/tcp-flow.ts";
import { NO_SINK } from "../../src/protocols/events.ts";
import { MOST_MESSAGE_BYTES } from "../../src/protocols/fix/message.ts";
import { Exchange } from "../../src/protocols/mmdh/exchange.ts";
import { loadProtocol } from "../../src/protocols/registry.ts";
import { Traffic } from "../../src/run/traffic.ts";
import { encodeFix } from "../../src/simulate/fix/encode.ts";
import { encodeBody, encodeFrame } from "../../src/simulate/mmdh/encode.ts";
import { inputBlock, inputMessage } from "../../src/simulate/opra/input-wire.ts";
import { pcap, pcapng, pcapngBlock, words } from "../support/captures.js";
import { file } from "../support/files.js";
import { replay } from "../support/judging.js";
import { mmdh, START } from "../support/mmdh.js";
import { holds, PATIENT, unlessRefused } from "./support.js";

/**
 * Each parser is given several times more than it may hold, and what it holds is then weighed. The weighing walks its
 * objects, so it does not depend on the garbage collector.
 */
function weigh(root) {
  const seen = new Set([root]);
  let bytes = 0;
  for (const each of seen) {
    if (each instanceof ArrayBuffer || each instanceof SharedArrayBuffer) bytes += each.byteLength;
    else if (ArrayBuffer.isView(each)) seen.add(each.buffer);
    else
      for (const value of each instanceof Map || each instanceof Set ? [...each].flat() : Object.values(each)) {
        bytes += 8 + (typeof value === "string" ? value.length : 0);
        if (typeof value === "object" && value !== null) seen.add(value);
      }
  }
  return bytes;
}

const MB = 1 << 20;
const latin1 = (text) => Buffer.from(text, "latin1");
const repeated = (bytes, length) => Buffer.alloc(Math.ceil(length / bytes.length) * bytes.length, bytes);

/** A few of `pieces` in a row, to be sent over and over. Each piece alone is tried too. */
async function forAnyLoop(runs, pieces, check) {
  for (const piece of pieces) await check(piece);
  const picks = fc.array(fc.nat(pieces.length - 1), { minLength: 2, maxLength: 5 });
  await holds(runs, picks, (indexes) => check(Buffer.concat(indexes.map((index) => pieces[index]))));
}

test("the weighing finds bytes, texts and entries wherever they hang", () => {
  const heavy = [
    new Map([[1, { bytes: Buffer.alloc(MB).subarray(0, 1) }]]),
    [new Set(["x".repeat(MB)])],
    Array(MB / 8).fill(0),
  ];
  for (const each of heavy) expect(weigh({ each })).toBeGreaterThanOrEqual(MB);
});

const ORDER = encodeFix("FIX.4.4", [
  [35, "D"],
  [49, "A"],
  [56, "B"],
  [34, 1],
]);
const FIX_PIECES = [
  ORDER,
  ...["8=FIX", "8=FIX.4.4\x019=262000\x01", "8=FIX.4.4\x019=999999999\x01"].map((head) =>
    latin1(head.padEnd(9000, "x")),
  ),
  latin1("1=a\x01".repeat(500)),
  latin1("x"),
];

describe("a reader of files keeps to its windows:", PATIENT, () => {
  /** Two windows, each of a record and a chunk. A log in UTF-16 has two more. */
  const LIMIT = 2 * (MAX_RECORD + MB) + MB / 4;

  async function heaviest(head, loop, { logs, pack = (bytes) => bytes } = {}) {
    const chunks = [head, ...Array(8).fill(repeated(loop, MB))].map(pack);
    const source = { read: fromChunks(async () => chunks.shift()), taken: () => 0, damage() {}, close() {} };
    const warnings = new Warnings();
    let most = 0;
    await unlessRefused(async () => {
      const reader = await openReader(await decompressed(source), "day", warnings, logs);
      do {
        while (reader.next());
        most = Math.max(most, weigh([reader, warnings]));
      } while (await reader.refill());
      most = Math.max(most, weigh([reader, warnings]));
    });
    return most;
  }

  const frame = (length) => ({ time: START, bytes: Buffer.alloc(length) });
  const u32 = (...values) => words(32, false, ...values);
  const [PCAP, PCAPNG] = [pcap([frame(60)]), pcapng([frame(60)])];
  const records = [60, MAX_RECORD - 100].map((length) => pcap([frame(length)], { snap: MB }).subarray(24));
  const blocks = [
    PCAPNG,
    pcapng([frame(MAX_RECORD - 100)]),
    pcapngBlock(1, [u32(1, 0)]),
    pcapngBlock(3, [u32(0)]),
    pcapngBlock(0xbad, [Buffer.alloc(100)]),
    u32(0xbad, 0xfffffff0, 0),
    u32(6, 0xfffffff0, 0),
  ];

  test.each([
    ["pcap", PCAP, [...records, u32(1, 0, 0xffffffff, 0)]],
    ["pcapng", PCAPNG, blocks],
    ["gzip", PCAP, records, { pack: (bytes) => gzipSync(bytes, { level: 1 }) }],
  ])("%s", (_name, head, pieces, options) =>
    forAnyLoop(2, pieces, async (loop) => {
      const held = await heaviest(head, loop, options);
      expect([held > 0, held < LIMIT]).toEqual([true, true]);
    }),
  );

  test("a FIX log", async () => {
    const { logs } = await loadProtocol("fix");
    await forAnyLoop(3, [...FIX_PIECES, latin1(`${"10:00:00 Disconnecting".padEnd(200)}\n`)], async (loop) =>
      // A message's fields are indexed, at up to 24 bytes for each 3 of its own.
      expect(await heaviest(ORDER, loop, { logs: logs() })).toBeLessThan(LIMIT + 8 * MOST_MESSAGE_BYTES),
    );
  });

  test.each([",", "x", '"\n",', '"'])("a CSV row of endless %j is refused", async (text) => {
    const rows = readCsv(file("a.csv", `a,b\n1,${text.repeat((3 * MB) / text.length)}`));
    const readAll = async () => {
      for await (const _ of rows);
    };
    await expect(readAll()).rejects.toThrow(/a.csv has a row of over 1.0 MB/);
  });
});

describe("a stream's framer holds little more than its longest message:", PATIENT, () => {
  const mmdhFrame = (body) => encodeFrame(1, 1, START, body);
  const price = mmdhFrame(encodeBody({ msgType: 40, securityCode: 700 }));
  const block = inputBlock(1, START, [inputMessage("CHO")]);
  const CHUNK = 60_000;

  test.each([
    [
      "mmdh",
      65_535,
      [
        price,
        Buffer.from(price).fill(0xff, 0, 2),
        Buffer.from(price).fill(0xff, 20, 22),
        mmdhFrame(Buffer.alloc(65_000, "e8fd0100", "hex")),
        Buffer.alloc(1),
      ],
    ],
    ["fix", MOST_MESSAGE_BYTES, FIX_PIECES],
    ["opra", 1000, [block, block.subarray(0, 12), Buffer.from("a55a0403e8", "hex"), Buffer.alloc(1)]],
  ])("%s", async (id, longest, pieces) => {
    const protocol = await loadProtocol(id);
    // Its buffer is twice what it needs.
    const limit = 2 * (longest + 2 * CHUNK) + 20_000;
    await forAnyLoop(4, pieces, (loop) => {
      const at = { file: "day", frame: 1, seconds: START / 1000, nanos: 0, time: START };
      const connection = { ends: ["192.0.2.1:1", "192.0.2.2:2"], fromStart: true, first: at, zeroWindows: [0, 0] };
      let messages = 0;
      const context = { settings: {}, addresses: {}, warnings: new Warnings() };
      const stream = protocol.decode(context, () => messages++).connection(connection);
      const before = weigh(stream);
      const send = (bytes) => stream.data(1, { ...at, bytes, start: 0, end: bytes.length });
      send(pieces[0]);
      expect(messages).toBe(1);
      const bytes = repeated(loop, 2 * limit);
      for (let from = 0; from < bytes.length; from += CHUNK) send(bytes.subarray(from, from + CHUNK));
      expect(weigh(stream) - before).toBeLessThan(limit);
    });
  });
});

describe("TCP reassembly", PATIENT, () => {
  const server = { address: 1, port: 1 };
  const segment = (client, fields, payload = new Uint8Array(0)) =>
    tcpFrame({ time: START, source: { address: 2 + client, port: 2 }, destination: server, payload }, fields);

  function table() {
    const ended = [];
    const handler = { claimed: true, data() {}, loss() {}, end: ({ unsure }) => ended.push(unsure) };
    return { ended, traffic: new Traffic([{ connection: () => handler }], new Warnings()) };
  }

  test.each([
    [1, MOST_HELD_BYTES],
    [2, 2 * MOST_HELD_BYTES],
    [40, MOST_HELD_IN_ALL],
  ])("of %i connections holds no more than its limit behind holes that are never filled", (connections, limit) => {
    const payload = new Uint8Array(60_000);
    const shapes = fc.record({
      stride: fc.constantFrom(0, 1, 60_001, -60_001),
      flags: fc.constantFrom(0, ACK, ACK | FIN),
      ack: fc.constantFrom(0, 1e6),
    });
    return holds(connections > 2 ? 1 : 3, shapes, ({ stride, flags, ack }) => {
      const { traffic } = table();
      let most = 0;
      function* frames() {
        for (let client = 0; client < connections; client++) yield segment(client, { seq: 0, ack: 0, flags: SYN });
        for (let count = 0; count < (2 * limit) / payload.length; count++) {
          yield segment(count % connections, { seq: 2e8 + count * stride, ack, flags }, payload);
          if (count % 50 === 0) most = Math.max(most, weigh(traffic));
        }
      }
      replay(frames(), (frame) => traffic.frame(frame));
      expect(most).toBeGreaterThan(limit / 2);
      expect(most).toBeLessThan(limit + MB);
    });
  });

  test("lets the connections go that were heard longest ago, and says that their ends were not seen", () => {
    const { traffic, ended } = table();
    const opened = 1.2 * MOST_CONNECTIONS;
    function* frames() {
      for (let client = 0; client < opened; client++) yield segment(client, { seq: 0, ack: 0, flags: ACK });
    }
    replay(frames(), (frame) => traffic.frame(frame));
    expect(opened - ended.length).toBeLessThanOrEqual(MOST_CONNECTIONS);
    expect(opened - ended.length).toBeGreaterThan(0.8 * MOST_CONNECTIONS);
    expect(new Set(ended)).toEqual(new Set([true]));
  });
});

describe("an MMDH feed", PATIENT, () => {
  const LIMIT = MB / 4;
  const code = (count) => count.toString(36).padStart(3, "0");

  function follow(play, mostBytes) {
    const spots = [];
    const exchange = new Exchange(
      { ...NO_SINK, blind: ({ reason }) => spots.push(reason) },
      new Warnings(),
      () => {},
      mostBytes,
    );
    const traffic = new Traffic([exchange], new Warnings());
    replay(mmdh(play), (frame) => traffic.frame(frame));
    return { spots, markets: exchange.links.map(({ feed }) => feed.market), feed: exchange.links.at(-1).feed };
  }

  test.each([
    ["securities", (count) => ({ msgType: 40, securityCode: count })],
    ["odd lots", (count) => ({ msgType: 33, securityCode: 700, orderId: count })],
    ["sides of a broker queue", (count) => ({ msgType: 54, securityCode: 700, side: count })],
    ["currencies", (count) => ({ msgType: 14, currencyCode: code(count) })],
    ["unfinished news", (count) => ({ msgType: 22, newsId: code(count), newsLines: ["x".repeat(160)] })],
  ])("with endless %s drops its books, and vouches for them no more", (_name, message) => {
    const messages = Array.from({ length: 4000 }, (_, count) => message(count));
    const { spots, markets, feed } = follow(({ connect }) => connect().logon(0).data(messages), LIMIT);
    expect(weigh(markets)).toBeLessThan(LIMIT);
    expect([spots[0], feed.doubt]).toEqual(Array(2).fill(expect.stringContaining("outgrew the limit")));
  });

  test("whose odd lots and news come and go never reaches the limit", () => {
    const messages = Array.from({ length: 2000 }, (_, count) => [
      ...[33, 34].map((msgType) => ({ msgType, securityCode: 700, orderId: count })),
      ...["N", "Y"].map((lastFragment) => ({ msgType: 22, newsId: code(count), lastFragment })),
    ]).flat();
    expect(follow(({ connect }) => connect().logon(0).data(messages), LIMIT).spots).toEqual([]);
  });

  test("keeps no books of the sessions that it has replaced", () => {
    const weightAfter = (sessions) =>
      weigh(
        follow(({ connect, day }) => {
          for (let count = 0; count < sessions; count++) connect().logon(0).data(day.snapshot()).close();
        }).markets,
      );
    expect(weightAfter(20)).toBeLessThan(1.5 * weightAfter(1));
  });
});

describe("what is noted of bad input stops growing:", () => {
  test("warnings, of which the rest are counted", () => {
    const warnings = new Warnings();
    for (let count = 0; count < 5000; count++) warnings.repeat(String(count), () => `warning ${count}`);
    expect([warnings.list().length, warnings.list().at(-1)]).toEqual([1001, "4,000 more warnings are not listed"]);
  });

  test("blind spots, of which none is forgotten", () => {
    const coverage = new Coverage([], 1000, { clock: String });
    const weights = [0, 1].map((round) => {
      for (let count = 0; count < 20_000; count++) {
        const from = 10 * (20_000 * round + count);
        coverage.blind({ from, to: from + 1, scope: { line: count }, reason: "lost" });
      }
      return weigh(coverage);
    });
    expect(weights[1]).toBe(weights[0]);
    expect(coverage.whyBlind({ from: 300_000, to: 300_001 }, { field: "line", value: 10_000 })).toMatch(/lost/);
  });
});
