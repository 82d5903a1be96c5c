import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sectionBlock } from "../../src/capture/pcapng-writer.ts";
import { pcap, pcapng } from "../support/captures.js";
import { certsheet, file, folder } from "../support/files.js";
import { ID as CCG, drill, TAGS } from "../support/fix.js";
import { stepOf, verdicts } from "../support/judging.js";
import { mmdh } from "../support/mmdh.js";
import { at, between, day, onLine, quote } from "../support/opra.js";
import { eventually, findings, rerun, watching } from "../support/watching.js";

const OPRA = "opra-failover-2026";
const DAY = day();
const tags = TAGS.flatMap((tag) => ["--set", tag]);
const recorded = ({ out }, part = 1) => statSync(join(out, `recording-00${part}.pcapng`), { throwIfNoEntry: false });
const loseOne = ({ line, when }) => when("08:50", (time) => line(2).publisher.send(time, [quote()], ""));

test.each([
  ["OPRA", [OPRA], day(loseOne), 1],
  ["MMDH", ["hkex-mmdh", "--only", "1.1"], mmdh(({ connect }) => connect().logon(0).data().close()), 0],
  ["FIX", [CCG, ...tags], drill("resend-short").frames, 1],
])("watch, run, and run on the recording agree on %s", async (_, args, frames, code) => {
  const watch = watching([args[0], "-", ...args.slice(1)]);
  watch.child.stdin.end(pcap(frames));
  const { status, result } = await watch.ends();
  const run = certsheet(["run", ...args, file("day.pcap", pcap(frames)), "--json"]);
  expect([status, run.status]).toEqual([code, code]);
  expect(findings(result)).toEqual(findings(JSON.parse(run.stdout)));
  expect(rerun(watch, args).steps).toEqual(result.steps);
  expect(recorded(watch).mode & 0o777).toBe(0o600);
});

test("a gap's range is told as it opens, and its step fails once it is overdue", async () => {
  const watch = watching([OPRA, "-"]);
  watch.child.stdin.write(pcap(between(day(loseOne), "08:20", "09:40")));
  const { fields } = await watch.sees(/"gap-opened"/);
  expect(fields).toEqual({ line: 2, from: expect.any(Number), to: fields.from });
  await watch.sees(/"id":"4".*"verdict":"pass"/);
  await watch.sees(/"line 2".*overdue gap/);
  await watch.sees(/"id":"3".*"verdict":"fail"/);
  expect(watch.changes.filter(({ id }) => id === "3").map(({ verdict }) => verdict)).toEqual(["fail"]);
  expect(verdicts((await watch.ends("SIGINT")).result)).toMatchObject({ 3: "fail", 4: "pass" });
});

test("a step that failed for an overdue gap recovers when the gap is filled", async () => {
  const fillLate = ({ line, when }) => {
    const lost = [];
    when("08:50", (time) => lost.push(...line(2).publisher.send(time, [quote()], "")));
    when("08:55", (time) => line(2).publisher.retransmit(time, lost));
  };
  const frames = day(fillLate, { to: "09:40" });
  const watch = watching([OPRA, "-"]);
  watch.child.stdin.write(pcap(between(frames, "08:20", "08:54")));
  await watch.sees(/"id":"3".*"verdict":"fail"/);
  watch.child.stdin.end(pcap(between(frames, "08:54", "09:40")).subarray(24));
  expect(verdicts((await watch.ends()).result)).toMatchObject({ 3: "pass" });
});

test("a zero quote that was overdue on the screen fails its step, as in run", async () => {
  const sendsNone = ({ line, when }) => when("10:25", () => line(2).publisher.owed.clear());
  const capture = pcap(day(sendsNone, { from: "09:50", to: "10:25:33" }));
  const args = [OPRA, "--only", "8", "--set", "zeroQuoteTime=0"];
  const watch = watching([...args, "-"]);
  watch.child.stdin.write(capture);
  await watch.sees(/"line 2".*zero quotes? overdue/);
  await watch.sees(/"id":"8".*"verdict":"fail"/);
  const { status, result } = await watch.ends("SIGINT");
  expect(stepOf(result, "8").checks.find(({ id }) => id === "zero-quotes").verdict).toBe("fail");
  expect(status).toBe(1);
});

describe("in silence", () => {
  const checklist = (check) =>
    file(
      "drill.yaml",
      `{ format: 1, id: drill, protocol: opra, date: 2026-07-25, zone: America/New_York,
         steps: [{ id: "1", title: Reset, window: { from: "10:00:00", to: "10:00:13" }, checks: [{ id: it, ${check} }] }] }`,
    );
  const frames = onLine((line) => {
    for (const clock of ["09:59:59", "10:00:00"]) line.send(at(clock), [quote()]);
    line.reset(at("10:00:01"), 1, 1);
  });

  test("a time limit runs out, in the recording too", async () => {
    const path = checklist("when: { event: failover }, expect: { event: control, type: P }, within: 1s");
    const watch = watching([path, "-"]);
    watch.child.stdin.write(pcap(frames));
    await watch.sees(/"verdict":"fail"/);
    expect((await watch.ends("SIGTERM")).status).toBe(1);
    expect(rerun(watch, [path]).verdict).toBe("fail");
  });

  test("a gap falls due, in the recording too", async () => {
    const args = [checklist("every: { event: gap, must: { filled: true } }"), "--set", "retransmissionTime=4s"];
    const gap = onLine((line) => {
      for (const streams of ["AB", "", "AB"]) line.send(at("10:00:00"), [quote()], streams);
    });
    const watch = watching([...args, "-"]);
    watch.child.stdin.write(pcap(gap));
    await watch.sees(/"verdict":"fail"/);
    expect((await watch.ends("SIGTERM")).status).toBe(1);
    expect(rerun(watch, args).verdict).toBe("fail");
  });

  test("the script ends, but nothing passes for want of traffic", async () => {
    const watch = watching([checklist("never: { event: gap }"), "-"]);
    watch.child.stdin.write(pcap(frames));
    expect((await watch.ends()).status).toBe(3);
  });
});

test("--until stops on the exchange's clock, though the pipe stays open", async () => {
  const watch = watching([OPRA, "-", "--until", "9:20 AM"]);
  watch.child.stdin.write(pcap(DAY));
  const { result } = await watch.ends();
  expect(result.inputs[0].to).toMatch(/T13:19:5/);
  expect(verdicts(result)).toMatchObject({ 3: "pass", 5: "not-observed" });
});

describe("after kill -9", () => {
  async function killedAt(clock) {
    const watch = watching([OPRA, "-", "--only", "2-8"]);
    const frames = between(DAY, "08:20", clock);
    watch.child.stdin.write(pcap(frames));
    await eventually(() => recorded(watch)?.size > frames.reduce((sum, { bytes }) => sum + bytes.length + 32, 0));
    await watch.sees(/"silent"|"id":"3"/);
    await watch.ends("SIGKILL");
    return watch;
  }

  test("the recording is judged as it stands, and --resume skips what it has", async () => {
    const first = await killedAt("09:20");
    expect(verdicts(rerun(first, [OPRA]))).toMatchObject({ 3: "pass", 8: "not-observed" });
    expect((await watching([OPRA, "-"], first).sees(/already holds a watch; add --resume/)).error).toBeDefined();
    const second = watching([OPRA, "--resume"], first);
    second.child.stdin.end(pcap(DAY));
    const { status, result } = await second.ends();
    expect([status, result.warnings]).toEqual([0, []]);
    expect(result.inputs[0].frames + result.inputs[1].frames).toBe(DAY.length);
  });

  test("what went by before --resume is our loss, and fails nothing", async () => {
    const second = watching([OPRA, "--resume"], await killedAt("09:20"));
    second.child.stdin.end(pcap(between(DAY, "09:22", "12:00")));
    const { status, result } = await second.ends();
    expect([status, stepOf(result, 4).verdict, stepOf(result, 3).verdict]).toEqual([3, "not-observed", "pass"]);
    expect(result.warnings.join()).toContain("our own watch was not running");
    expect(findings(rerun(second, [OPRA, "--only", "2-8"]))).toEqual(findings(result));
  });
});

test("when the recording cannot be written, it says so and judging goes on", async () => {
  const watch = watching([OPRA, "-", "--only", "2-8"], { within: ["sh", "-c", 'ulimit -f 600; exec "$@"', "sh"] });
  watch.child.stdin.end(pcap(DAY));
  await watch.sees(/"warning".*NOT RECORDED/);
  const { status, result } = await watch.ends();
  expect([status, result.warnings]).toEqual([0, [expect.stringContaining("NOT RECORDED")]]);
  expect(JSON.parse(readFileSync(join(watch.out, "result.json"))).verdict).toBe("pass");
});

test("a rehearsal stays one through the recording", async () => {
  const watch = watching([OPRA, "-"]);
  watch.child.stdin.end(Buffer.concat([sectionBlock("certsheet simulator"), pcapng(DAY.slice(0, 50))]));
  expect([(await watch.ends()).result.rehearsal, rerun(watch, [OPRA]).rehearsal]).toEqual([true, true]);
});

test.each([
  [[OPRA], "nothing to watch"],
  [[OPRA, "day.pcap"], "use --follow day.pcap"],
  [[OPRA, "-"], "standard input is not a pcap"],
  [[OPRA, "-", "--until", "soon"], "write a time on the exchange's clock"],
  [[OPRA, "--resume"], "holds no watch"],
  [[OPRA, "--join", "no-such0"], 'no interface "no-such0"'],
  [[OPRA, "--follow", "nowhere/day.pcap"], "no such file or folder"],
  [[CCG, "--join", "lo"], "FIX runs over TCP"],
  [[CCG, "--tap", "9001"], "write [HOST:]PORT=HOST:PORT"],
  [[CCG, "--tap", "9001=localhost:9001"], "would relay to itself"],
])("watch %j is refused, and leaves no folder", (args, message) => {
  const out = join(folder(), "out");
  const { status, stderr } = certsheet(["watch", ...args, "--out", out], {
    input: "This is no capture at all, is it?\n",
  });
  expect([status, stderr, existsSync(out)]).toEqual([2, expect.stringContaining(message), false]);
});
