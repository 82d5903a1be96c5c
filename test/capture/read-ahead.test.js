import { appendFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, describe, expect, test, vi } from "vitest";
import { digestsOf } from "../../src/base/digest.ts";
import { Warnings } from "../../src/base/warnings.ts";
import { MAX_RECORD } from "../../src/capture/byte-window.ts";
import { HeadStart } from "../../src/capture/head-start.ts";
import { Helper, WORTH_A_THREAD } from "../../src/capture/helper.ts";
import { ReadAhead } from "../../src/capture/read-ahead.ts";
import { TRAY_BYTES, TRAYS } from "../../src/capture/ring.ts";
import { readAndHash } from "../../src/run/hashing.ts";
import { prepare } from "../../src/run/prepare.ts";
import { Session } from "../../src/run/session.ts";
import { Random } from "../../src/simulate/random.ts";
import { DEPTH, PATIENT } from "../properties/support.js";
import { pcap, pcapng, pcapngBlock } from "../support/captures.js";
import { certsheet, file, folder } from "../support/files.js";
import { FORMS } from "../support/opra-forms.js";
import { unrulyFrames } from "../support/unruly-opra.js";

afterEach(() => vi.restoreAllMocks());

const prepared = await prepare({ checklist: "opra-failover-2026" });

/** Unruly traffic, with enough large frames of another kind to go round the ring of trays. */
function padded(seed, bytes = 1.5 * TRAYS * TRAY_BYTES) {
  const random = new Random(seed);
  const frames = unrulyFrames(seed, { calm: seed % 2 ? 25 : 150 });
  const mean = (4 * bytes) / frames.length;
  const other = (time) => ({ time, bytes: Buffer.alloc(60 + random.below(Math.floor(2 * mean)), 1) });
  return frames.flatMap((frame) => (random.below(4) === 0 ? [frame, other(frame.time)] : frame));
}

/** All that a run gives, with a reading thread or without; and how many trays that thread lent, sifted and not. */
async function outcome(path, threaded, pause) {
  const lend = vi.spyOn(ReadAhead.prototype, "lend");
  lend.mockClear();
  const events = [];
  const session = new Session({ ...prepared, warnings: new Warnings() }, (event) => events.push(event));
  const inputs = await readAndHash([path], (hashing) => session.read([path], pause, hashing), threaded ? 0 : Infinity);
  const { judgedAt, ...result } = session.finish(inputs);
  const loans = lend.mock.settledResults.flatMap(({ value }) => value ?? []);
  const sifted = loans.filter(({ tray }) => tray !== undefined).length;
  return { result, text: JSON.stringify({ result, events }, null, 1), sifted, unsifted: loans.length - sifted };
}

async function expectNoDifference(path, pause) {
  const [alone, helped] = [await outcome(path, false), await outcome(path, true, pause)];
  expect(alone.sifted + alone.unsifted).toBe(0);
  expect(helped.text).toBe(alone.text);
  for (const { sha256, fingerprint } of helped.result.inputs) expect(sha256 && fingerprint).toBeTruthy();
  return helped;
}

describe("a reading thread changes no event, result or digest", () => {
  test.for(Object.keys(FORMS).map((name, index) => [name, index]))("in %s", PATIENT, async ([name, index]) => {
    for (let round = 0; round < DEPTH; round++) {
      const { sifted } = await expectNoDifference(folder(FORMS[name](padded(1000 * round + index))));
      if (name === "big-endian pcap") expect(sifted).toBe(0);
      else if (!/snap length|differ|each stream/.test(name)) expect(sifted).toBeGreaterThan(TRAYS);
    }
  });

  test("in trays that hold nothing but OPRA", async () => {
    const frames = unrulyFrames(5, { blocks: 12_000, calm: 400 });
    expect((await expectNoDifference(file("a.pcap", pcap(frames)))).sifted).toBeGreaterThan(2);
  });

  test("after a block that no tray can hold", async () => {
    const frames = padded(6, 6 * TRAY_BYTES);
    const huge = pcapngBlock(0x0bad, [Buffer.alloc(2.5 * TRAY_BYTES, 6)]);
    const bytes = Buffer.concat([pcapng(frames.slice(0, 1500)), huge, pcapng(frames.slice(1500))]);
    const { result, sifted, unsifted } = await expectNoDifference(file("a.pcapng", bytes));
    expect(Math.min(sifted, unsifted)).toBeGreaterThan(1);
    expect(result.inputs[0].frames).toBeGreaterThanOrEqual(frames.length);
  });

  test.each([
    ["is big-endian", { bigEndian: true }],
    ["names another link type", { interfaces: [{ linkType: 113 }] }],
    ["counts time in other units", { interfaces: [{ tsresol: 9 }] }],
  ])("when a later section %s", async (_, options) => {
    const frames = padded(7, 6 * TRAY_BYTES);
    const bytes = Buffer.concat([pcapng(frames.slice(0, 1500)), pcapng(frames.slice(1500), options)]);
    expect((await expectNoDifference(file("a.pcapng", bytes))).result.inputs[0].frames).toBe(frames.length);
  });

  test.each([-1, 0, 1, 70_001])("in a file that is cut %i bytes from the end of a tray", async (offset) => {
    const bytes = pcap(padded(8, 4 * TRAY_BYTES)).subarray(0, TRAY_BYTES + offset);
    const { result } = await expectNoDifference(file("a.pcap", bytes));
    expect(result.warnings.join()).toMatch(/ends inside frame/);
  });

  test.each([
    ["pcap", pcap],
    ["pcapng", pcapng],
  ])("in a %s file that is damaged long before its end", async (name, store) => {
    const frames = padded(9);
    const damage = store(frames.slice(0, 400)).length;
    const { result } = await expectNoDifference(file(`a.${name}`, store(frames).fill(0xfe, damage, damage + 40)));
    expect(result.warnings.join()).toMatch(/is damaged after frame 400/);
  });

  test("when the judge is slow, so that the thread takes the digests ahead", async () => {
    let turn = 0;
    const pause = () => turn++ % 5 > 0 || setTimeout(100, true);
    expect((await expectNoDifference(file("a.pcap", pcap(padded(10))), pause)).sifted).toBeGreaterThan(TRAYS);
  });

  test("when the thread dies part-way", async () => {
    const start = vi.spyOn(Helper, "start");
    const path = file("a.pcap", pcap(padded(11)));
    const pause = async () => {
      start.mock.results[0].value.end();
      return setTimeout(1, true);
    };
    const { sifted } = await expectNoDifference(path, pause);
    expect(sifted).toBeLessThan(statSync(path).size / TRAY_BYTES - 2);
  });

  test("when no thread can start", async () => {
    const helper = Helper.start();
    helper.end();
    Helper.keep(helper);
    expect((await expectNoDifference(file("a.pcap", pcap(padded(12, TRAY_BYTES))))).sifted).toBe(0);
  });
});

test("a tray stays as it is until the one after next is asked for, however far ahead the thread could get", async () => {
  const bytes = pcap(padded(17));
  const job = { file: { path: file("a.pcap", bytes), bytes: bytes.length }, withSha256: false };
  const sieve = new Session(prepared).traffic.sieve({ interfaces: 0, linkType: 1, ticksPerSecond: 1e6 });
  const helper = Helper.start();
  const source = new ReadAhead(helper, job, sieve, "a.pcap");
  const copies = [];
  let earlier;
  for (let loan = await source.lend(); loan; loan = await source.lend()) {
    await setTimeout(20);
    if (earlier) copies.push(Buffer.from(earlier));
    earlier = loan.bytes.subarray(MAX_RECORD);
  }
  expect(Buffer.concat([...copies, earlier]).equals(bytes)).toBe(true);
  await source.close();
  helper.end();
});

test("frames that are added while a file is being read are judged, as they are without a thread", async () => {
  const frames = padded(13);
  const [head, whole] = [pcap(frames.slice(0, -200)), pcap(frames)];
  const path = file("a.pcap", head);
  const texts = [];
  for (const threaded of [false, true]) {
    truncateSync(path, head.length);
    const grow = () => {
      if (statSync(path).size === head.length) appendFileSync(path, whole.subarray(head.length));
      return true;
    };
    const { result, text } = await outcome(path, threaded, grow);
    expect(result.inputs[0].frames).toBe(frames.length);
    texts.push(text);
  }
  expect(texts[1]).toBe(texts[0]);
});

test.each([0, 1, 3, 100])(
  "digests that are begun with %i pieces and finished from others are the file's",
  async (pieces) => {
    const bytes = pcap(padded(14, TRAY_BYTES));
    const sized = { path: file("a.pcap", bytes), bytes: bytes.length - 7 };
    const digests = new HeadStart(sized, true);
    let left = pieces;
    digests.readWhile(() => left-- > 0);
    for (let at = 0; at < sized.bytes; at += 99_999)
      digests.add(bytes.subarray(at, Math.min(sized.bytes, at + 99_999)), at);
    expect(digests.finish()).toEqual(await digestsOf(sized, true));
  },
);

test("the command, which starts a large file's thread before it loads, gives the same", async () => {
  const frames = padded(15, 1.3 * WORTH_A_THREAD);
  const cwd = folder({ "a.pcap": pcap(frames), "b.pcap": pcap(padded(16, 1.3 * WORTH_A_THREAD)) });
  const path = join(cwd, "a.pcap");
  expect(statSync(path).size).toBeGreaterThan(WORTH_A_THREAD);
  const { result } = await outcome(path, false);
  const run = (...inputs) => certsheet(["run", "opra-failover-2026", ...inputs, "--json"], { cwd });
  const { stdout, stderr } = run(path);
  const { inputs, tables, warnings, totals } = JSON.parse(JSON.stringify(result));
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toMatchObject({ inputs, tables, warnings, totals });
  // The thread has begun on the first file that is named, which need not be the first that it is given.
  for (const names of [
    ["a.pcap", "b.pcap"],
    ["b.pcap", "a.pcap"],
  ])
    for (const input of JSON.parse(run(...names).stdout).inputs)
      expect(input).toMatchObject(await digestsOf(input, true));
});
