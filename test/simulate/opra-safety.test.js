import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { parseEndpoint } from "../../src/net/address.ts";
import { builtInLines } from "../../src/protocols/opra/plan.ts";
import { REAL_GROUPS } from "../../src/simulate/opra/flags.ts";
import { checkDestinations } from "../../src/simulate/opra/safety.ts";
import { Rehearsal } from "../../src/simulate/rehearsal.ts";
import { CLI, file, folder } from "../support/files.js";

const checking = (address, flags) => () => checkDestinations([{ line: 1, retransmitB: parseEndpoint(address) }], flags);
const VIA = { interface: "192.0.2.1" };

describe("the check of destinations, which opens nothing,", () => {
  test("lets loopback through, and a group only with an interface", () => {
    expect(checking("127.0.0.1:9000", {})).not.toThrow();
    expect(checking("233.252.0.1:9000", VIA)).not.toThrow();
    expect(checking("233.252.0.1:9000", {})).toThrow(/add --interface/);
    expect(checking("233.252.0.1:9000", { interface: "0.0.0.0" })).toThrow(/address of this machine/);
  });

  test("refuses another host whatever the flags", () => {
    expect(checking("192.0.2.7:9000", { ...VIA, [REAL_GROUPS]: true })).toThrow(/neither loopback nor/);
  });

  test("refuses every one of OPRA's groups, on any port, without the flag that names the risk", () => {
    for (const { line, ...channels } of builtInLines()) {
      for (const { address } of Object.values(channels))
        expect(() => checkDestinations([{ line, a: { address, port: 1 } }], VIA)).toThrow(REAL_GROUPS);
    }
    expect(checking("233.43.202.1:11101", VIA)).toThrow(/made-up prices/);
    expect(checking("224.0.204.1:45001", { ...VIA, [REAL_GROUPS]: true })).not.toThrow();
  });
});

describe("a live rehearsal that is staged and never played", () => {
  const staged = (options) => Rehearsal.of({ checklist: "opra-failover-2026", live: true, ...options });

  test("has only loopback addresses by default", async () => {
    const { lines } = (await staged()).production.addresses;
    const addresses = lines.flatMap(({ line, ...channels }) => Object.values(channels).map(({ address }) => address));
    expect([...new Set(addresses)]).toEqual([0x7f000001]);
  });

  test("is refused with an interface and no groups, or with real groups", async () => {
    await expect(staged(VIA)).rejects.toThrow(/needs groups/);
    const site = file("site.yaml", 'lines: [{ line: 1, a: "224.0.204.1:45001" }]');
    await expect(staged({ ...VIA, site })).rejects.toThrow(/real groups/);
  });
});

const NETWORK = `ip link add near type veth peer name far && ip link set far up && ip link set lo up &&
  ip address add 192.0.2.1/24 dev near && ip address add 198.51.100.1/24 dev near && ip link set near up && exec "$@"`;
const inNamespace = (...command) =>
  spawnSync("unshare", ["-rn", "sh", "-c", NETWORK, "sh", ...command], { encoding: "utf8", cwd: folder() });

describe.skipIf(inNamespace("true").status !== 0)("multicast, in a network namespace", () => {
  const line = (n) =>
    `{ line: ${n}, a: "233.252.0.${n}:1100${n}", b: "233.252.0.12${n}:1100${n}", retransmitA: "233.252.0.${n}:1200${n}" }`;
  function play(...flags) {
    const site = file("site.yaml", `lines: [${line(1)}, ${line(2)}]`);
    const helper = fileURLToPath(new URL("../support/multicast-in-namespace.js", import.meta.url));
    const args = ["simulate", "opra-failover-2026", "--only", "7", "--speed", "5000", "--site", site];
    return JSON.parse(inNamespace(process.execPath, helper, CLI, ...args, "--interface", "192.0.2.1", ...flags).stdout);
  }

  test("reaches a handler on this machine from both sites, and stays off the wire", () => {
    const heard = play("--dr-interface", "198.51.100.1");
    expect(heard).toMatchObject({ status: 0, sources: ["192.0.2.1", "198.51.100.1"] });
    // Group reports and neighbour discovery only.
    expect(heard.wire).toBeLessThan(10_000);
  });

  test("leaves the machine once the TTL is raised", () => {
    expect(play("--ttl", "1").wire).toBeGreaterThan(100_000);
  });
});
