import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { describeProgress } from "../../src/cli/progress.ts";
import { parseEndpoint } from "../../src/net/address.ts";
import { udpFrame } from "../../src/net/frames.ts";
import { pcap } from "../support/captures.js";
import { CLI, certsheet, file, folder } from "../support/files.js";
import { at, day } from "../support/opra.js";

const ID = "opra-failover-2026";
const DAY = pcap(day());
const capture = file("day.pcap", DAY);

describe("run", () => {
  test("writes the run's folder, prints the same JSON, and exits with 3 when a step is undecided", () => {
    const { status, stdout, cwd } = certsheet(["run", ID, capture, "--out", "my run", "--json"]);
    expect(status).toBe(3);
    expect(readdirSync(join(cwd, "my run"))).toEqual([
      "answer-sheet.xlsx",
      "as-used",
      "junit.xml",
      "report.html",
      "result.json",
    ]);
    expect(readFileSync(join(cwd, "my run", "result.json"), "utf8")).toBe(stdout);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({
      format: 1,
      checklist: { id: ID },
      verdict: "incomplete",
      rehearsal: false,
      warnings: [],
    });
    expect(result.steps[7].checks[0].evidence[0]).toEqual({
      file: capture,
      frame: expect.any(Number),
      time: "2026-07-25T14:25:30.000040000Z",
      messages: [expect.stringContaining("H/K")],
    });
  });

  test("reads gzip from standard input, takes flags before its inputs, and exits with 0 when all pass", () => {
    const { status, stdout } = certsheet(["run", "--only", "2-8", "--set", "tolerance=1m", ID, "-"], {
      input: gzipSync(DAY),
    });
    expect([status, stdout]).toEqual([0, expect.stringContaining("PASS  7 passed")]);
  });

  test("keeps an earlier run unless told to replace it", () => {
    const cwd = folder({ "out/result.json": "earlier" });
    expect(certsheet(["run", ID, capture, "--out", "out"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--overwrite"),
    });
    expect(readFileSync(join(cwd, "out/result.json"), "utf8")).toBe("earlier");
    expect(certsheet(["run", ID, capture, "--out", "out", "--overwrite"], { cwd }).status).toBe(3);
  });

  test("says what a capture with no OPRA in it does hold", () => {
    const ends = { source: parseEndpoint("192.0.2.1:53"), destination: parseEndpoint("192.0.2.2:5353") };
    const other = file("dns.pcap", pcap([udpFrame({ time: at("10:00"), ...ends, payload: Buffer.from("hello") })]));
    const { status, stdout } = certsheet(["run", ID, other]);
    expect([status, stdout]).toEqual([
      3,
      expect.stringContaining("no OPRA traffic to judge; it holds 1 frame (UDP to 192.0.2.2:5353), 2026-07-25"),
    ]);
  });

  test.each([
    [["run", ID, "missing.pcap", "--out", "out"], "cannot read missing.pcap: no such file"],
    [["run", ID, capture, "--out", capture], "is not a folder"],
    [["run", ID, capture, "--jsn"], "--jsn"],
    [["run", ID], "input"],
    [["rnu"], 'did you mean "run"?'],
  ])("exits with 2 and no stack for %j", (args, message) => {
    const { status, stderr, cwd } = certsheet(args);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("gives an error as JSON too", () => {
    expect(JSON.parse(certsheet(["run", ID, "missing.pcap", "--json"]).stdout).error.message).toContain("missing.pcap");
  });

  test("colours when asked to, unless NO_COLOR is set", () => {
    const coloured = (env) => certsheet(["show", ID], { env: { FORCE_COLOR: "1", ...env } }).stdout.includes("\u001b[");
    expect([coloured({ NO_COLOR: "" }), coloured({ NO_COLOR: "1" })]).toEqual([true, false]);
  });

  test("words its progress with the time left", () => {
    expect(describeProgress({ bytesRead: 3e8, bytesTotal: 1.2e9 }, 1000)).toBe(
      "300.0 MB of 1.2 GB (25%), 300.0 MB/s, 3 s left",
    );
  });
});

test("demo passes and says that it is a rehearsal; with a fault it exits with 1", () => {
  const { status, stdout, cwd } = certsheet(["demo"]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("REHEARSAL")]);
  expect(existsSync(join(cwd, /Answer sheet: (.*)/.exec(stdout)[1]))).toBe(true);
  expect(certsheet(["demo", "--fault", "no-activation@8"]).status).toBe(1);
});

describe("decode", () => {
  test("filters, and prints an object a line", () => {
    const { stdout } = certsheet([
      "decode",
      capture,
      "--line",
      "2",
      "--stream",
      "b",
      "--type",
      "H/K,H/P",
      "--where",
      "seq=10,11",
      "--json",
    ]);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      { line: 2, stream: "B", seq: 10, type: "K" },
      { line: 2, stream: "B", seq: 11, type: "P" },
    ]);
  });

  test("stops quietly when its reader does", () => {
    const { stdout, stderr } = spawnSync(
      "sh",
      ["-c", '"$0" "$1" decode "$2" | head -n 1', process.execPath, CLI, capture],
      { encoding: "utf8" },
    );
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/^ +1 {2}2026-07-25T12:20:00.000040000Z {2}line {2}1 A +70000 .*AMZN/),
      "",
    ]);
  });
});

test("list and show describe the built-in checklist", () => {
  expect(JSON.parse(certsheet(["list", "--json"]).stdout)).toContainEqual(
    expect.objectContaining({ id: ID, steps: 8 }),
  );
  expect(certsheet(["show", ID]).stdout).toMatch(/4 {2}Failure of the primary publication process {2}09:15 to 09:30/);
});

test.each([
  [["checklist"]],
  [["checklist", "--from", ID]],
  [["site"]],
  [["site", "--from", ID]],
  [["answers", "--from", ID]],
])("init %j writes a valid file, and never over another", (args) => {
  const { cwd } = certsheet(["init", ...args]);
  const { stdout } = certsheet(["validate", `${args[0]}.yaml`, "--checklist", ID], { cwd });
  expect(stdout).toContain(`valid ${args[0]}`);
  expect(certsheet(["init", ...args], { cwd }).status).toBe(2);
});
