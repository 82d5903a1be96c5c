import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Warnings } from "../../../src/base/warnings.ts";
import { Abreast, MOST_ABREAST } from "../../../src/capture/abreast.ts";
import { Block } from "../../../src/protocols/opra/block.ts";
import { Express } from "../../../src/protocols/opra/kernel/express.ts";
import { prepare } from "../../../src/run/prepare.ts";
import { Session } from "../../../src/run/session.ts";
import { Random } from "../../../src/simulate/random.ts";
import { DEPTH, PATIENT } from "../../properties/support.js";
import { pcap, pcapng } from "../../support/captures.js";
import { folder } from "../../support/files.js";
import { checkOf } from "../../support/judging.js";
import { at, judge, onLine, quote } from "../../support/opra.js";
import { FORMS } from "../../support/opra-forms.js";
import { unrulyFrames } from "../../support/unruly-opra.js";

afterEach(() => vi.restoreAllMocks());

/** All that a run gives, and how many blocks Line read itself. Asking how the lines are doing must change nothing. */
async function outcome(prepared, path, askEvery = Infinity) {
  const reads = vi.spyOn(Block.prototype, "read");
  reads.mockClear();
  const events = [];
  const session = new Session({ ...prepared, warnings: new Warnings() }, (event) => events.push(event));
  const { traffic, observer } = session;
  const take = traffic.frame.bind(traffic);
  traffic.frame = (frame) => {
    take(frame);
    if (frame.frame % askEvery === 0) observer.health(frame.time);
  };
  const { judgedAt, ...result } = session.finish(await session.read([path]));
  return { text: JSON.stringify({ result, events }, null, 1), slow: reads.mock.calls.length };
}

async function expectNoDifference(options, files, frames) {
  const prepared = await prepare(options);
  const path = join(folder(files), ".");
  const quick = await outcome(prepared, path, 3);
  vi.spyOn(Express.prototype, "skim").mockReturnValue();
  vi.spyOn(Abreast.prototype, "due", "get").mockReturnValue(false);
  vi.spyOn(Express.prototype, "datagram").mockReturnValue(false);
  const plain = await outcome(prepared, path);
  vi.restoreAllMocks();
  expect(quick.text).toBe(plain.text);
  return 1 - quick.slow / Math.min(plain.slow, frames.length);
}

test.each(["pcap", "Linux SLL2", "pcapng of two interfaces", "rotated files", "a file for each stream"])(
  "in %s, nearly all routine frames are skimmed, and never taken apart",
  async (name) => {
    const frames = unrulyFrames(1, { calm: 1e9, blocks: 3000, pauses: [0.01, 1, 10] });
    const session = new Session(await prepare({ checklist: "opra-failover-2026" }));
    const singly = vi.spyOn(session.traffic, "frame");
    const inputs = await session.read([folder(FORMS[name](frames))]);
    expect(inputs.reduce((sum, input) => sum + input.frames, 0)).toBe(frames.length);
    expect(singly.mock.calls.length).toBeLessThan(frames.length / 10);
  },
);

describe("the kernel gives the events and the result that Line gives alone", () => {
  const seeds = (first) => Array.from({ length: 4 * DEPTH }, (_, index) => first * 10_000 + index);

  test.for(Object.keys(FORMS).map((name, index) => [name, index]))("in %s", PATIENT, async ([name, index]) => {
    const shares = [];
    for (const seed of seeds(index)) {
      const frames = unrulyFrames(seed, { calm: seed % 2 ? 25 : 150 });
      shares.push(await expectNoDifference({ checklist: "opra-failover-2026" }, FORMS[name](frames), frames));
    }
    expect(Math.max(...shares)).toBeGreaterThan(0.5);
  });

  /** The frames dealt out at random. Their times are crowded and coarse, so that many in different files are equal. */
  function dealt(frames, seed, writers) {
    const random = new Random(seed);
    const hands = writers.map(() => []);
    for (const frame of frames) {
      const hand = hands[Math.min(random.below(hands.length), random.below(hands.length))];
      hand.push({ time: Math.floor(frame.time / 4) * 4, bytes: frame.bytes });
    }
    return Object.fromEntries(
      writers.flatMap((write, at) => [write(hands[at])].flat().map((bytes, part) => [`${at}-${part}.cap`, bytes])),
    );
  }
  const rotated = (frames) => [pcap(frames.slice(0, 200)), pcapng(frames.slice(200, 400)), pcap(frames.slice(400))];
  const withLongFrames = (frames) =>
    pcap(frames.flatMap((frame, at) => (at % 30 ? frame : [{ ...frame, bytes: Buffer.alloc(70_000, 1) }, frame])));

  test.for([
    ["of two formats", [pcap, pcapng, pcap]],
    ["that are rotated", [rotated, rotated, pcap]],
    ["with frames too long for a tray", [withLongFrames, withLongFrames, pcap]],
    ["of which one is big-endian", [pcap, pcap, pcap, (frames) => pcap(frames, { bigEndian: true })]],
    ["more than are skimmed at once", Array(MOST_ABREAST + 2).fill(pcap)],
  ])("in files side by side, %s", PATIENT, async ([, writers]) => {
    for (const seed of seeds(40 + writers.length)) {
      const frames = unrulyFrames(seed, {
        calm: seed % 2 ? 25 : 150,
        blocks: 3000,
        pauses: [0.01, 0.01, 1, 1, 5, 50, 50],
      });
      if (seed % 4 > 0) vi.spyOn(Abreast.prototype, "due", "get").mockReturnValue(true);
      await expectNoDifference({ checklist: "opra-failover-2026" }, dealt(frames, seed, writers), frames);
    }
  });

  test.for([
    ["block version 5", { checklist: "opra-failover-2026", set: ["blockVersion=5"] }, 5],
    ["a share of the lines", { checklist: "opra-failover-2026", lines: "2-3" }, 6],
  ])("for %s", PATIENT, async ([, options, version]) => {
    const shares = [];
    for (const seed of seeds(20 + version)) {
      const frames = unrulyFrames(seed, { version });
      shares.push(await expectNoDifference(options, FORMS.pcap(frames), frames));
    }
    expect(Math.max(...shares)).toBeGreaterThan(0.3);
  });
});

test.each([0, 1, 700])("of 20,000 quotes in growing tables, %i without a zero quote are counted", async (withheld) => {
  const random = new Random(withheld);
  const anyQuote = () => {
    const strike = 1 + random.below(900);
    const series = { symbol: random.pick(["A", "SPY", "SPXW"]), participant: random.pick(["C", "N", "X"]) };
    const putCall = random.pick(["C", "P"]);
    return random.pick([
      quote({ ...series, putCall, strike: `${strike}.5` }),
      quote({ ...series, putCall, category: "k", strike: `${strike}.5${"0".repeat(random.below(5))}` }),
      {
        ...quote(series),
        putCall,
        category: "k",
        strike: `${strike}.50`,
        bidPrice: 0,
        bidSize: 0,
        offerPrice: 0,
        offerSize: 0,
      },
    ]);
  };
  let owed;
  const frames = onLine((line) => {
    line.send(at("10:19"), Array.from({ length: 20_000 }, anyQuote));
    owed = [...line.owed.values()];
    line.site = "dr";
    line.reset(at("10:20"), 1, 10);
    line.control(at("10:20"), "P");
    line.send(at("10:20"), owed.slice(withheld));
    for (let minute = 21; minute < 30; minute++) line.integrity(at(`10:${minute}`));
  });
  const result = await judge(frames);
  expect(owed.length).toBeGreaterThan(5000);
  expect(result.tables.lines[0]).toMatchObject({
    zeroQuotesOwed: owed.length,
    zeroQuotesReceived: owed.length - withheld,
  });
  expect(checkOf(result, 8, "zero-quotes").verdict).toBe(withheld > 0 ? "fail" : "pass");
});

test.each([
  ["012345", "pass"],
  ["0123456", "not-observed"],
])("with participants A to Z and %s, complete zero quotes are %s", async (others, verdict) => {
  const frames = onLine((line) => {
    line.send(
      at("10:19"),
      [...`${others}ABCDEFGHIJKLMNOPQRSTUVWXYZ`].map((participant) => quote({ participant })),
    );
    const owed = [...line.owed.values()];
    line.site = "dr";
    line.reset(at("10:20"), 1, 10);
    line.control(at("10:20"), "P");
    line.send(at("10:20"), owed);
    for (let minute = 21; minute < 30; minute++) line.integrity(at(`10:${minute}`));
  });
  const result = await judge(frames);
  expect(result.tables.lines[0].zeroQuotesOwed).toBe(32);
  expect(checkOf(result, 8, "zero-quotes").verdict).toBe(verdict);
});
