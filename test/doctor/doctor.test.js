import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { examine } from "../../src/doctor/doctor.ts";
import { parseEndpoint } from "../../src/net/address.ts";
import { udpFrame } from "../../src/net/frames.ts";
import { shellWord } from "../../src/report/screen.ts";
import { prepare } from "../../src/run/prepare.ts";
import { pcap } from "../support/captures.js";
import { certsheet, file, folder } from "../support/files.js";
import { ID as CCG, drill, quickfixLogs, TAGS } from "../support/fix.js";
import { mmdh } from "../support/mmdh.js";
import { between, day } from "../support/opra.js";

const OPRA = "opra-failover-2026";
const HOST = {
  now: Date.parse("2026-07-24T12:00:00Z"),
  folder: folder(),
  folderExists: true,
  writable: true,
  freeBytes: 1e12,
  receiveBuffer: 1 << 26,
  hasTcpdump: true,
  device: "eth1",
  devices: [
    { name: "eth1", ethernet: true, down: false },
    { name: "eth2", ethernet: true, down: true },
    { name: "tun0", ethernet: false, down: false },
  ],
};

async function doctor(checklist, frames, { host, snap, inputs, ...options } = {}) {
  const paths = inputs ?? (frames ? [file("trial.pcap", pcap(frames, { snap }))] : []);
  return examine(await prepare({ checklist, ...options }), paths, { ...HOST, ...host });
}
const opra = (frames, { set = [], ...options } = {}) =>
  doctor(OPRA, frames, { date: "2026-12-12", set: ["requiredLines=1-3", ...set], ...options });

/** Each finding that is more than a note, as "level id". */
const raised = ({ findings }) => findings.flatMap(({ level, id }) => (level === "note" ? [] : `${level} ${id}`));
const found = ({ findings }, id) => findings.find((finding) => finding.id === id);
const outlooks = ({ steps }) => Object.fromEntries(steps.map(({ id, outlook }) => [id, outlook]));

const edit = (frames, change) =>
  frames.map(({ time, bytes }) => {
    const copy = Buffer.from(bytes);
    change(copy);
    return { time, bytes: copy };
  });
const shifted = (frames, by) => frames.map(({ time, bytes }) => ({ time: time + by, bytes }));
const tagged = (frames, tags) =>
  frames.map(({ time, bytes }) => ({
    time,
    bytes: Buffer.concat([bytes.subarray(0, 12), Buffer.from(tags, "hex"), bytes.subarray(12)]),
  }));
const portOf = ({ bytes }) => bytes.readUInt16BE(36);

const DAY = day(({ act }) => act("network-failure", "08:47"));
const TRIAL = between(DAY, "08:40", "08:55");
const SESSION = mmdh((script) => script.connect().logon(0).stream(20, 3).close());

describe("an OPRA trial", () => {
  test("from another day is ready, and says what it holds", async () => {
    const diagnosis = await opra(TRIAL);
    expect(raised(diagnosis)).toEqual([]);
    expect(diagnosis.status).toBe("ready");
    expect(diagnosis.input).toMatchObject({ protocols: ["OPRA"], frames: TRIAL.length, snapLength: null });
    expect(diagnosis.input.lines.map(({ line }) => line)).toEqual([1, 2, 3]);
    expect(new Set(Object.values(outlooks(diagnosis)))).toEqual(new Set(["needs-capture"]));
    expect(diagnosis.capture.from).toBe("2026-12-12T06:25:00.000000000Z");
  });

  test("a step that would fail reads just as one that would pass", async () => {
    const unfilled = DAY.filter((frame) => portOf(frame) < 46000);
    const [good, bad] = [await opra(DAY, { date: undefined }), await opra(unfilled, { date: undefined })];
    expect(outlooks(good)).toMatchObject({ 1: "needs-capture", 3: "decidable" });
    expect(bad.steps[2]).toEqual(good.steps[2]);
    expect(raised(bad)).toEqual(["warning gaps", "unchecked no-retransmissions"]);
  });

  test.each([
    ["one stream", () => TRIAL.filter(({ bytes }) => bytes[32] === 204), {}, "warning one-stream"],
    ["a snap length", () => TRIAL, { snap: 96 }, "problem snap-length"],
    ["a required line that is absent", () => TRIAL, { set: ["requiredLines=1-4"] }, "problem missing-lines"],
    ["a required line that is not judged", () => TRIAL, { set: ["requiredLines=150"] }, "problem required-lines"],
    ["no required lines", () => TRIAL, { set: ["requiredLines=none"] }, "warning required-lines"],
    ["translated groups", () => edit(TRIAL, (bytes) => bytes.writeUInt8(239, 30)), {}, "problem unknown-groups"],
    ["translated sources", () => edit(TRIAL, (bytes) => bytes.writeUInt8(10, 26)), {}, "problem unknown-sources"],
    ["other lines", () => TRIAL, { set: ["lines=201-204", "requiredLines=201"] }, "problem no-lines"],
    ["another block version", () => TRIAL, { set: ["blockVersion=5"] }, "problem block-version"],
    [
      "fragments",
      () => [...edit(TRIAL.slice(0, 1), (bytes) => bytes.writeUInt8(0x20, 20)), ...TRIAL],
      {},
      "warning fragments",
    ],
    ["no input lines", () => TRIAL, { role: "participant" }, "problem no-input-lines"],
    ["a clock that is behind", () => shifted(TRIAL, -500), {}, "warning clock"],
    ["a clock an hour ahead", () => shifted(TRIAL, 3_600_000), {}, "problem clock"],
    ["another protocol", () => SESSION, {}, "problem no-traffic"],
    ["no frames", () => [], {}, "problem no-traffic"],
  ])("with %s is told so, with advice", async (_name, frames, options, expected) => {
    const diagnosis = await opra(frames(), options);
    expect(raised(diagnosis)).toContain(expected);
    expect(diagnosis.status).toBe(expected.startsWith("problem") ? "not-ready" : "unsure");
    expect(found(diagnosis, expected.split(" ")[1]).advice.length).toBeGreaterThan(20);
  });

  test("a site file that lists too few lines would lose the rest from the capture", async () => {
    const site = file("site.yaml", 'lines: [{ line: 1, a: "224.0.204.1:45001" }]');
    expect(found(await opra(TRIAL, { site }), "filter").found).toContain("lines 1-3");
  });

  test("the clock's offset is measured, with its sign", async () => {
    expect((await opra(shifted(TRIAL, -500))).input.clock.median).toBeCloseTo(-500, -1);
  });

  test("the disk is held against the byte rate over the script's length", async () => {
    const bytes = TRIAL.reduce((sum, frame) => sum + 16 + frame.bytes.length, 0);
    const { host, capture } = await opra(TRIAL);
    const scale = (Date.parse(capture.to) - Date.parse(capture.from)) / (TRIAL.at(-1).time - TRIAL[0].time);
    expect(host.neededBytes / (bytes * scale)).toBeCloseTo(1, 1);
    expect(raised(await opra(TRIAL, { host: { freeBytes: host.neededBytes - 1 } }))).toEqual(["problem disk"]);
    expect(raised(await opra(TRIAL, { host: { freeBytes: host.neededBytes + 1 } }))).toEqual(["warning disk"]);
  });
});

describe("a TCP trial", () => {
  test("names its ends, and takes the clock from the server's messages alone", async () => {
    const diagnosis = await doctor("hkex-mmdh", SESSION);
    expect(diagnosis.status).toBe("ready");
    expect(diagnosis.input.services).toMatchObject([
      { protocol: "MMDH", client: "203.0.113.5", server: "192.0.2.50:55100" },
    ]);
    expect(diagnosis.input.clock.median).toBeCloseTo(3, 1);
  });

  test.each([34, 36])("with one direction only is a problem (port at byte %i)", async (offset) => {
    const diagnosis = await doctor(
      "hkex-mmdh",
      SESSION.filter(({ bytes }) => bytes.readUInt16BE(offset) === 55100),
    );
    expect(raised(diagnosis)).toContain("problem one-sided");
    expect(outlooks(diagnosis)["2.1"]).toBe("blocked");
  });

  test("in which the client only acknowledges has both directions", async () => {
    const frames = mmdh((script) => script.connect().data().data().close());
    expect(found(await doctor("hkex-mmdh", frames), "one-sided")).toBeUndefined();
  });

  test("is told of bytes that it missed, a late start and a full receive buffer", async () => {
    const lost = SESSION.filter(({ bytes }) => bytes.length > 80)[20];
    expect(
      raised(
        await doctor(
          "hkex-mmdh",
          SESSION.filter((frame) => frame !== lost),
        ),
      ),
    ).toEqual(["warning tcp-loss"]);
    const late = await doctor("hkex-mmdh", SESSION.slice(20));
    expect(found(late, "joined-late").level).toBe("note");
    expect(late.input.services[0].server).toBe("192.0.2.50:55100");
    const stalled = [
      ...SESSION.slice(0, 9),
      ...edit(SESSION.slice(9), (bytes) => bytes.readUInt16BE(36) === 55100 && bytes.writeUInt16BE(0, 48)),
    ];
    expect(raised(await doctor("hkex-mmdh", stalled))).toEqual(["warning zero-window"]);
  });

  test("on the port of ssh would be lost to the filter", async () => {
    const frames = mmdh((script) => script.connect("192.0.2.50:22").logon(0).data());
    expect(raised(await doctor("hkex-mmdh", frames))).toContain("problem filter");
  });

  test("of FIX offers the venue's tags for the settings that lack them", async () => {
    const { frames } = drill();
    const bare = await doctor(CCG, frames);
    expect(raised(bare)).toEqual(["problem setting", "warning setting"]);
    expect(found(bare, "setting").found).toContain("9901");
    expect(outlooks(bare)).toMatchObject({ 1.2: "decidable", 2.1: "blocked", 4.4: "needs-operator" });
    expect((await doctor(CCG, frames, { set: TAGS })).status).toBe("ready");
  });

  test("of FIX without the drop copy is warned of, unless that section is left out", async () => {
    const script = drill();
    const port = portOf(script.frames[0]);
    const frames = script.frames.filter(({ bytes }) => [34, 36].some((at) => bytes.readUInt16BE(at) === port));
    expect(raised(await doctor(CCG, frames, { set: TAGS }))).toEqual(["warning one-session"]);
    expect(raised(await doctor(CCG, frames, { set: TAGS, section: ["1"] }))).toEqual([]);
  });

  test("FIX logs show their sessions, and no clock", async () => {
    const diagnosis = await doctor(CCG, undefined, { set: TAGS, inputs: [folder(quickfixLogs(drill()))] });
    expect(diagnosis.input).toMatchObject({ protocols: ["FIX"], clock: null, bytesPerSecond: null });
    expect(diagnosis.input.sessions).toHaveLength(2);
    expect(diagnosis.status).toBe("ready");
  });
});

describe("with no input", () => {
  test("it is never ready", async () => {
    expect(raised(await opra())).toEqual(["unchecked no-input"]);
  });

  test.each([
    [{ now: Date.parse("2027-01-01") }, "problem date"],
    [{ device: "eth9" }, "warning interface"],
    [{ device: "eth2" }, "warning interface"],
    [{ hasTcpdump: false }, "warning tcpdump"],
    [{ writable: false }, "warning folder"],
  ])("a host with %j is told so", async (host, expected) => {
    expect(raised(await opra(undefined, { host }))).toEqual([expected, "unchecked no-input"]);
  });

  test("a small receive buffer comes with the sysctl that raises it", async () => {
    expect(found(await opra(), "receive-buffer")).toBeUndefined();
    const small = await opra(undefined, { host: { receiveBuffer: 212_992 } });
    expect(found(small, "receive-buffer").advice).toContain("net.core.rmem_max=16777216");
  });

  test("lines with no address are a problem, and leave nothing to capture", async () => {
    expect(raised(await doctor("opra-failover-2020", undefined, { date: "2026-12-12" }))).toContain(
      "problem addresses",
    );
    expect(await opra(undefined, { set: ["lines=150"] })).toMatchObject({ status: "not-ready", capture: null });
  });

  test("a checklist's own setting with no value blocks its step", async () => {
    const checklist = file(
      "drill.yaml",
      `{ format: 1, id: drill, protocol: mmdh, zone: UTC, settings: { wanted: { type: number } },
         steps: [{ id: a, title: Logon, checks: [{ id: logon, expect: { event: logon, status: $wanted } }] }] }`,
    );
    expect(outlooks(await doctor(checklist))).toEqual({ a: "blocked" });
    expect(outlooks(await doctor(checklist, undefined, { set: ["wanted=0"] }))).toEqual({ a: "needs-capture" });
  });
});

describe("the capture command", () => {
  test.each(["plain", "it's here", "$(id) `id` \\ * ~", ""])("a shell reads %j back as one word", (word) => {
    expect(execFileSync("sh", ["-c", `printf '<%s>' ${shellWord(word)}`], { encoding: "utf8" })).toBe(`<${word}>`);
  });

  test("never names a file that exists, nor a VLAN on a tunnel", async () => {
    const host = { folder: folder({ [`${OPRA}.pcap`]: "" }), device: "tun0" };
    const { command } = (await opra(undefined, { host })).capture;
    expect(command).toContain(`${OPRA}-2.pcap`);
    expect(command).not.toContain("vlan");
  });

  const hasTcpdump = !spawnSync("tcpdump", ["--version"]).error;
  test.runIf(hasTcpdump).each(["", "8100008d", "88a800058100008d"])(
    "keeps the feed alone, with the tags %j",
    async (tags) => {
      const [source, destination] = ["192.0.2.1:53", "192.0.2.2:5353"].map(parseEndpoint);
      const other = udpFrame({ time: TRIAL[0].time, source, destination, payload: Buffer.alloc(9) });
      const input = pcap(tagged([other, ...TRIAL, ...SESSION], tags));
      const { filter } = (await opra()).capture;
      const kept = execFileSync("tcpdump", ["-nq", "-r", "-", filter], { input, encoding: "utf8", stdio: "pipe" });
      expect(kept.trim().split("\n")).toHaveLength(TRIAL.length);
    },
  );
});

describe("the command", () => {
  test("reads a pipe, writes nothing, words no pass, and exits with 0 when ready", () => {
    const { status, stdout, cwd } = certsheet(["doctor", "hkex-mmdh", "-", "--out", "new"], { input: pcap(SESSION) });
    expect(stdout).toContain("mkdir -p new && sudo tcpdump -i INTERFACE");
    expect(stdout).not.toMatch(/\bpass(ed|es)?\b(?! it with)|✔/i);
    expect(readdirSync(cwd)).toEqual([]);
    expect(status).toBe(stdout.includes("[tcpdump]") ? 3 : 0);
  });

  test("exits with 1 on a problem, 3 when unsure and 2 on bad usage", () => {
    const { status, stdout } = certsheet(["doctor", CCG, "--json"]);
    expect([status, JSON.parse(stdout).status]).toEqual([1, "not-ready"]);
    expect(certsheet(["doctor", "hkex-mmdh"]).status).toBe(3);
    const refused = certsheet(["doctor", "hkex-mmdh", "--out", join(file("taken", ""), "inner")]);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("is a file") });
  });
});
