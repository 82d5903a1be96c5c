import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { captureFilter } from "../../src/live/sniffer.ts";
import { formatIpv4, parseEndpoint } from "../../src/net/address.ts";
import { Publisher } from "../../src/simulate/opra/publisher.ts";
import { file } from "../support/files.js";
import { namespace, noNamespace } from "../support/namespace.js";
import { quote } from "../support/opra.js";
import { findings, rerun, watching } from "../support/watching.js";

const SENDER = fileURLToPath(new URL("../support/send-datagrams.js", import.meta.url));
/** More groups than one socket may join, with A and B on one port. */
const LINES = Array.from({ length: 12 }, (_, index) => ({
  line: index + 1,
  a: `233.252.0.${index + 1}:${11001 + index}`,
  b: `233.252.0.${index + 129}:${11001 + index}`,
}));
const site = file("site.yaml", JSON.stringify({ sources: { production: ["127.0.0.1"] }, lines: LINES }));
const checklist = file(
  "gaps.yaml",
  `{ format: 1, id: gaps, protocol: opra, zone: UTC, settings: { retransmissionTime: 0, streamLag: 100ms },
     steps: [{ id: "1", title: No gap, checks: [{ id: it, each: line, never: { event: gap, filled: false } }] }] }`,
);
const ARGS = [checklist, "--site", site];

async function listening(source) {
  const { within, close } = await namespace();
  onTestFinished(close);
  const watch = watching([...ARGS, ...source], { within });
  await watch.sees(/watching/);
  let datagrams = [];
  const out = ({ destination, payload }) =>
    datagrams.push({
      group: formatIpv4(destination.address),
      port: destination.port,
      hex: Buffer.from(payload).toString("hex"),
    });
  const lines = LINES.map(
    ({ line, a, b }) => new Publisher(line, out, { addresses: { line, a: parseEndpoint(a), b: parseEndpoint(b) } }),
  );
  const send = (play) => {
    play(lines);
    const { status, stderr } = spawnSync(within[0], [...within.slice(1), process.execPath, SENDER], {
      input: JSON.stringify(datagrams),
    });
    expect([status, String(stderr)]).toEqual([0, ""]);
    datagrams = [];
  };
  return { watch, send };
}

const quoteOn = (lines) => lines.map((line) => line.send(Date.now(), [quote()]));

describe.skipIf(noNamespace)(`inside a network namespace${noNamespace ? ` (skipped: ${noNamespace})` : ""}`, () => {
  const noTcpdump =
    spawnSync("sh", ["-c", "PATH=$PATH:/usr/sbin; command -v tcpdump"]).status !== 0 || process.getuid() !== 0;

  test.for([["--join"], ["--interface"]])(
    "%s hears each stream once, and a gap of the exchange's fails",
    async ([flag], { skip }) => {
      skip(flag === "--interface" && noTcpdump, "this needs tcpdump and root");
      const { watch, send } = await listening([flag, "lo"]);
      while (!watch.changes.some(({ id }) => id === "1")) {
        send(quoteOn);
        await new Promise((resolve) => setTimeout(resolve, 500));
      }
      send((lines) => [lines[11].send(Date.now(), [quote()], ""), quoteOn(lines)]);
      await watch.sees(/"gap-opened".*"line":12/);
      const { status, result } = await watch.ends("SIGINT");
      expect([status, result.tables.lines.length, result.tables.gaps.length]).toEqual([1, 12, 1]);
      for (const { blocksA, blocksB, messages } of result.tables.lines)
        expect([blocksA, blocksB]).toEqual([messages, messages]);
      expect(findings(rerun(watch, ARGS))).toEqual(findings(result));
    },
  );

  test("what our own socket drops is reported as ours, and fails nothing", async () => {
    const { watch, send } = await listening(["--join", "lo", "--lines", "1"]);
    const first = ([line]) => quoteOn([line]);
    send(first);
    watch.child.kill("SIGSTOP");
    send((lines) => Array.from({ length: 50_000 }, () => first(lines)));
    watch.child.kill("SIGCONT");
    await watch.sees(/our own sockets dropped [\d,]+ datagrams/);
    while (!watch.changes.some(({ event }) => event === "gap-opened")) {
      send(first);
      await new Promise((resolve) => setTimeout(resolve, 500));
    }
    const { status, result } = await watch.ends("SIGINT");
    expect([status, result.steps[0].checks[0].observed]).toEqual([
      3,
      expect.stringContaining("our own sockets dropped"),
    ]);
    expect(findings(rerun(watch, ARGS))).toEqual(findings(result));
  });
});

test("the capture filter names the lines' ports, and looks inside VLANs on Ethernet", () => {
  const groups = [11001, 11002, 11002, 12001].map((port) => ({ address: 0, port }));
  const udp = "(udp and (dst portrange 11001-11002 or dst portrange 12001-12001))";
  expect(captureFilter(groups, false, "eth1")).toBe(`${udp} or (vlan and (${udp} or (vlan and (${udp}))))`);
  expect(captureFilter([], true, "any")).toBe("(tcp and not port 22)");
});
