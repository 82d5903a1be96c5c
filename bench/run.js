import { mkdtempSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { writeFixLog, writeMmdh, writeOpra } from "./inputs.js";
import { certsheet, installed, race, whole } from "./measure.js";
import { multicast, tap } from "./sockets.js";

/** npm run bench [-- NAME...] [-- --capture FILE --floor PROGRAM --generator PROGRAM]. docs/performance.md has the figures. */

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { capture: { type: "string" }, floor: { type: "string" }, generator: { type: "string" } },
});
const folder = mkdtempSync(join(tmpdir(), "certsheet-bench-"));
const at = (name) => join(folder, name);
const run = (checklist, ...inputs) => certsheet("run", checklist, ...inputs, "--out", at("out"), "--overwrite");
const tcpdump = (path) => (installed("tcpdump") ? [["tcpdump", "-n", "-q", "-r", path]] : []);
const oneCore = installed("taskset") ? ["taskset", "-c", "0"] : [];

function describe(count, noun, [{ seconds, megabytes }, other], name = "tcpdump -r") {
  const beside = other
    ? `; ${(seconds / other.seconds).toFixed(2)} times the ${other.seconds.toFixed(2)} s of ${name}`
    : "";
  return `${whole(count / seconds)} ${noun} a second (${whole(count)} in ${seconds.toFixed(2)} s), ${whole(megabytes)} MB${beside}`;
}

let opraMessages;
const opraInput = async () => (opraMessages ??= await writeOpra(at("opra.pcapng"), 1_000_000));

async function fix(orders, heartbeats) {
  const messages = writeFixLog(at("fix.log"), orders, heartbeats);
  return describe(messages, "messages", await race([run("nyse-ccg-failure-recovery", at("fix.log"))]));
}

const BENCHMARKS = {
  async opra() {
    return describe(
      await opraInput(),
      "messages",
      await race([run("opra-failover-2026", at("opra.pcapng")), ...tcpdump(at("opra.pcapng"))]),
    );
  },
  async "opra-split"() {
    const messages = await opraInput();
    for (const stream of ["a", "b"]) await writeOpra(at(`${stream}.pcapng`), 1_000_000, { streams: [stream] });
    const split = run("opra-failover-2026", at("a.pcapng"), at("b.pcapng"));
    return describe(
      messages,
      "messages",
      await race([split, run("opra-failover-2026", at("opra.pcapng"))]),
      "one file",
    );
  },
  async "opra-pipe"() {
    const watch = certsheet("watch", "opra-failover-2026", "-", "--out", at("watch"));
    const piped = [
      "sh",
      "-c",
      'rm -rf "$0"; input=$1; shift; cat "$input" | "$@"',
      at("watch"),
      at("opra.pcapng"),
      ...watch,
    ];
    return describe(await opraInput(), "messages", await race([piped]));
  },
  async "opra-gaps"() {
    await writeOpra(at("gaps.pcapng"), 2_000_000, { lossy: true });
    return describe(1_000_000, "unfilled gaps", await race([run("opra-failover-2026", at("gaps.pcapng"))], 1));
  },
  async "opra-zeros"() {
    const messages = await writeOpra(at("zeros.pcapng"), 1_000_000, { failover: true });
    return describe(messages, "messages", await race([run("opra-failover-2026", at("zeros.pcapng"))]));
  },
  async mmdh() {
    const updates = await writeMmdh(at("mmdh.pcapng"), 3_000_000);
    return describe(
      updates,
      "book updates",
      await race([[...oneCore, ...run("hkex-mmdh", at("mmdh.pcapng"))], ...tcpdump(at("mmdh.pcapng"))]),
    );
  },
  fix: () => fix(300_000, 2),
  "fix-orders": () => fix(400_000, 0),
  async start() {
    const node = (script) => [process.execPath, "-e", script];
    const commands = [certsheet("--help"), certsheet("list"), node("0"), node('require("@oclif/core")')];
    const [help, list, bare, oclif] = (await race(commands, 21)).map(({ seconds }) => seconds);
    const against = (seconds) => `${whole(seconds * 1000)} ms, ${(seconds / bare).toFixed(2)} times`;
    return `--help ${against(help)}; list ${against(list)}; loading oclif alone ${against(oclif)} the ${whole(bare * 1000)} ms of node -e 0`;
  },
  tap: () => tap(folder),
  multicast: () => multicast(folder),
  async floor() {
    const { capture, floor } = values;
    if (!capture || !floor) return "skipped: name a capture and a program to race with --capture and --floor";
    return describe(
      statSync(capture).size / 1e6,
      "MB",
      await race([run("opra-failover-2026", capture), [floor, capture]], 21),
      "floor",
    );
  },
  async scale() {
    if (!values.generator) return "skipped: name a program that writes a capture of N blocks with --generator";
    const piped = (blocks) => [
      "sh",
      "-c",
      `"$0" ${blocks} | "$@"`,
      values.generator,
      ...run("opra-failover-2026", "-"),
    ];
    const [large, small] = await race([piped(30_000_000), piped(3_000_000)], 1);
    return `${describe(30_000_000, "blocks", [large, small], "a tenth as many")} in ${whole(small.megabytes)} MB`;
  },
};

try {
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node.js ${process.version}`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
    if (!BENCHMARKS[name]) throw new Error(`no benchmark "${name}"; choose from ${Object.keys(BENCHMARKS).join(", ")}`);
    console.log(`${name.padEnd(10)} ${await BENCHMARKS[name]()}`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
