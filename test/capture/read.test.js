import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UserError } from "../../src/base/errors.ts";
import { isoTime } from "../../src/base/time.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { readCaptures } from "../../src/capture/merge.ts";
import { pcap, pcapng, pcapngBlock, words } from "../support/captures.js";
import { file, folder } from "../support/files.js";

const START = 1784989590;
const frame = (text, seconds = 0, nanos = 0, on) => ({ seconds: START + seconds, nanos, bytes: Buffer.from(text), on });
const THREE = [frame("one", 0, 500_000_000), frame("two!", 1, 250_000_000), frame("three", 2)];

async function read(...paths) {
  const [frames, warnings] = [[], new Warnings()];
  const take = (each) => {
    const text = each.bytes.toString("latin1", each.start, each.end);
    frames.push({ text, number: each.frame, time: isoTime(each), linkType: each.linkType });
  };
  const inputs = await readCaptures(paths, { frame: take }, warnings);
  return { frames, texts: frames.map(({ text }) => text), inputs, warnings: warnings.list() };
}

describe("every form of a capture gives the same frames", () => {
  test.each(
    Object.entries({
      "little-endian pcap": pcap(THREE),
      "big-endian pcap": pcap(THREE, { bigEndian: true }),
      "nanosecond pcap": pcap(THREE, { nano: true }),
      "big-endian nanosecond pcap": pcap(THREE, { nano: true, bigEndian: true }),
      pcapng: pcapng(THREE),
      "big-endian pcapng": pcapng(THREE, { bigEndian: true }),
      "pcapng in milliseconds": pcapng(THREE, { interfaces: [{ tsresol: 3 }] }),
      "pcapng in nanoseconds": pcapng(THREE, { interfaces: [{ tsresol: 9 }] }),
      "pcapng in picoseconds from an offset": pcapng(THREE, { interfaces: [{ tsresol: 12, offset: START }] }),
      "pcapng in binary fractions": pcapng(THREE, { interfaces: [{ tsresol: 0x80 | 30 }] }),
      gzip: gzipSync(pcap(THREE)),
      "gzip in two members": Buffer.concat([gzipSync(pcap(THREE).subarray(0, 30)), gzipSync(pcap(THREE).subarray(30))]),
    }),
  )("%s", async (_name, bytes) => {
    const { frames, warnings } = await read(file("capture", bytes));
    expect(frames).toEqual([
      { text: "one", number: 1, time: "2026-07-25T14:26:30.500000000Z", linkType: 1 },
      { text: "two!", number: 2, time: "2026-07-25T14:26:31.250000000Z", linkType: 1 },
      { text: "three", number: 3, time: "2026-07-25T14:26:32.000000000Z", linkType: 1 },
    ]);
    expect(warnings).toEqual([]);
  });
});

test("pcapng times are exact to the nanosecond", async () => {
  const times = fc.sample(fc.tuple(fc.nat(400_000_000), fc.nat(999_999_999)), { numRuns: 500, seed: 1 });
  const sent = times.sort((a, b) => a[0] - b[0]).map(([seconds, nanos]) => frame("x", seconds, nanos));
  const { frames } = await read(file("a.pcapng", pcapng(sent, { interfaces: [{ tsresol: 9 }] })));
  expect(frames.map(({ time }) => time)).toEqual(sent.map(isoTime));
});

test("each pcapng section has its own byte order and interfaces, and frame numbers run on", async () => {
  const first = pcapng([frame("a", 0, 7, 1), frame("b", 1, 0, 0)], { interfaces: [{}, { linkType: 113, tsresol: 9 }] });
  const second = pcapng([frame("c", 2)], { bigEndian: true, interfaces: [{ linkType: 101, tsresol: 3 }] });
  const { frames } = await read(file("a.pcapng", Buffer.concat([first, second])));
  expect(frames.map(({ number, linkType, time }) => [number, linkType, time.slice(17)])).toEqual([
    [1, 113, "30.000000007Z"],
    [2, 1, "31.000000000Z"],
    [3, 101, "32.000000000Z"],
  ]);
});

test("a pcapng block that holds no packet is passed over, however large", async () => {
  const bytes = Buffer.concat([pcapng(THREE), pcapngBlock(4, [Buffer.alloc(3_000_000)]), pcapng([frame("four", 3)])]);
  expect(await read(file("a.pcapng", bytes))).toMatchObject({ texts: ["one", "two!", "three", "four"], warnings: [] });
});

test("frames that straddle the reader's chunks come out whole", async () => {
  const sent = Array.from({ length: 900 }, (_, index) => frame(`${index},`.repeat(1000), index));
  for (const bytes of [pcap(sent), pcapng(sent), gzipSync(pcap(sent))]) {
    expect((await read(file("big", bytes))).texts).toEqual(sent.map((each) => each.bytes.toString()));
  }
});

describe("several inputs", () => {
  const files = {
    "a.pcap": pcap([frame("1", 1), frame("4", 4)]),
    "b.pcapng": pcapng([frame("2", 2), frame("3", 3), frame("5", 5)]),
  };

  test("are merged by time in whatever order they are given", async () => {
    const home = folder(files);
    const [a, b] = Object.keys(files).map((name) => join(home, name));
    expect((await read(b, a)).texts).toEqual(["1", "2", "3", "4", "5"]);
    expect(await read(a, b)).toEqual(await read(b, a));
  });

  test("in a folder go by their times and not their names, and what is no capture is skipped with a warning", async () => {
    const rotated = Object.fromEntries(
      Array.from({ length: 12 }, (_, index) => [`day.pcap${index}`, pcap([frame(`${index}`, index)])]),
    );
    const { texts, warnings } = await read(folder({ ...rotated, "notes.txt": "hello", "next.pcap": "" }));
    expect(texts).toEqual(Array.from({ length: 12 }, (_, index) => `${index}`));
    expect(warnings).toEqual([
      expect.stringMatching(/next.pcap is empty; it was skipped/),
      expect.stringMatching(/notes.txt is not a pcap/),
    ]);
  });

  test("that name one file twice read it once", async () => {
    const home = folder(files);
    expect(await read(home, join(home, "a.pcap"))).toMatchObject({
      texts: ["1", "2", "3", "4", "5"],
      warnings: [expect.stringMatching(/twice/)],
    });
  });
});

describe("a damaged capture is read up to the damage, with a warning", () => {
  test.each([
    ["a pcap cut inside a frame", pcap(THREE).subarray(0, -2), 2, /ends inside frame 3$/],
    ["a pcapng cut inside a frame", pcapng(THREE).subarray(0, -6), 2, /ends inside frame 3$/],
    [
      "a gzip stream cut short",
      gzipSync(pcap(THREE), { level: 0 }).subarray(0, -10),
      2,
      /inside frame 3: its gzip stream is cut short/,
    ],
    [
      "a gzip stream without its trailer",
      gzipSync(pcap(THREE)).subarray(0, -8),
      3,
      /after frame 3: its gzip stream is cut short/,
    ],
    [
      "an impossible length",
      Buffer.concat([pcap(THREE), words(32, false, START, 0, 2 ** 31, 0)]),
      3,
      /damaged after frame 3: .*2,147,483,648/,
    ],
    ["zeros left by a crash", Buffer.concat([pcap(THREE), Buffer.alloc(4096)]), 3, /damaged after frame 3: zeros/],
    ["an undescribed interface", pcapng([...THREE, frame("x", 3, 0, 5)]), 3, /interface 5/],
    ["time that runs backwards", pcap([frame("a", 60), frame("b", 0)]), 2, /goes back 60 s in time at frame 2/],
    ["a header and nothing else", pcap([]), 0, /holds no frames/],
  ])("%s", async (_name, bytes, count, warning) => {
    const { frames, warnings } = await read(file("day.pcap", bytes));
    expect(frames).toHaveLength(count);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe("unreadable input is refused with its name and the cause", () => {
  test.each([
    ["", /day.pcap is empty/],
    [gzipSync(""), /day.pcap is empty/],
    ["hello there\n", /day.pcap is not a pcap or pcapng capture: it is text, starting "hello there"/],
    [Buffer.from("28b52ffd0000", "hex"), /compressed with zstd/],
    [pcap(THREE).subarray(0, 10), /day.pcap ends inside its file header/],
  ])("%#", async (bytes, message) => {
    await expect(read(file("day.pcap", bytes))).rejects.toThrow(message);
  });

  test("a missing file, an empty folder and a folder with no capture", async () => {
    await expect(read("nowhere.pcap")).rejects.toThrow("cannot read nowhere.pcap: no such file or folder");
    await expect(read(folder())).rejects.toThrow(/holds no files/);
    await expect(read(folder({ "a.txt": "x" }))).rejects.toThrow(/holds no pcap or pcapng capture/);
  });
});

test("no change to a capture's bytes crashes the reader", async () => {
  const samples = [pcap(THREE), pcapng(THREE, { interfaces: [{ tsresol: 9, offset: 5 }] }), gzipSync(pcap(THREE))];
  const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const survives = fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, changes) => {
    const bytes = Buffer.from(sample);
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    const outcome = await read(file("fuzz", bytes)).catch((error) => error);
    expect(outcome instanceof UserError || Array.isArray(outcome.frames), outcome.stack).toBe(true);
  });
  await fc.assert(survives, { numRuns: 300, seed: 2 });
});
