import { UserError } from "../../base/errors.js";
import { formatNumbers, parseNumbers } from "../../base/ranges.js";
import { type Endpoint, type Ipv4, parseIpv4 } from "../../net/address.js";
import { builtInLines, type Site } from "../../protocols/opra/plan.js";
import type { LineAddresses } from "../../protocols/protocol.js";
import type { Script } from "../simulator.js";
import { type OpraFlags, REAL_GROUPS } from "./flags.js";
import { checkDestinations } from "./safety.js";
import type { LinePlan } from "./stage.js";

/** The lines of a rehearsal, and where they are sent from and to. */
export interface Lineup {
  lines: LinePlan[];
  addresses: LineAddresses[];
  sources: Record<Site, Ipv4>;
}

const FEW = 4;
const UDP_PORT = 19_300;
const ip = (text: string): Ipv4 => parseIpv4(text) as Ipv4;

/** `usual` gives the lines to play if the user names none, from a few that carry quotes and trades. */
export function lineupOf(script: Script<OpraFlags>, usual: (few: number[]) => number[] = (few) => few): Lineup {
  const { checklist, cues, site, flags, live } = script;
  const numbers = (name: string): readonly number[] => (checklist.settings.get(name)?.value ?? []) as readonly number[];
  const [judged, quiet, others] = [numbers("lines"), numbers("quietLines"), numbers("otherLines")];
  const given = (site?.addresses.lines ?? []).filter(({ line }) => judged.includes(line));
  const few = [...spread(judged.filter((line) => ![...quiet, ...others].includes(line))), ...others.slice(0, 1)];
  const byDefault = [...(given.length > 0 ? given.map(({ line }) => line) : usual(few)), ...numbers("requiredLines")];
  const typed = flags.lines === undefined ? byDefault : parseNumbers(flags.lines);
  if (!typed?.length) throw new UserError(`--lines takes line numbers such as 1-4,96, not "${flags.lines}"`);
  const chosen = [...new Set(typed)].sort((a, b) => a - b);
  const foreign = chosen.filter((line) => !judged.includes(line));
  if (foreign.length > 0)
    throw new UserError(`this checklist has lines ${formatNumbers(judged)}, and not ${formatNumbers(foreign)}`);

  const cued = cues.find(({ values }) => values.blockVersion)?.values.blockVersion;
  const version = Number(checklist.settings.get("blockVersion")?.value) || Number(cued ?? 6);
  const multicast = live && flags.interface !== undefined;
  if (multicast && given.length === 0 && !flags[REAL_GROUPS])
    throw new UserError('--interface needs groups to send to: name them under "lines" in a site file');
  const addresses = chosen.map((line, index): LineAddresses => {
    if (given.length > 0) return fromSite(given, line);
    if (live && !multicast) return onLoopback(line, (flags["udp-port"] ?? UDP_PORT) + 4 * index);
    const known = version === 6 ? builtInLines().find((each) => each.line === line) : undefined;
    return known ? sentTo(known) : onTestGroups(line);
  });
  if (live) checkDestinations(addresses, flags);
  const network = live && !multicast ? 127 : 162;
  const sources = { production: ip(`${network}.69.44.1`), dr: ip(`${network}.68.44.1`) };
  const lines = addresses.map((own): LinePlan => {
    const kind = quiet.includes(own.line) ? "quiet" : others.includes(own.line) ? "other" : undefined;
    return { line: own.line, kind, version, addresses: own, sources: live ? sources : undefined };
  });
  return { lines, addresses, sources };
}

function spread(lines: readonly number[]): number[] {
  return Array.from(
    { length: FEW },
    (_, index) => lines[Math.round((index * (lines.length - 1)) / (FEW - 1))] ?? [],
  ).flat();
}

/** Nothing is sent to the playback groups. */
function sentTo({ line, a, b, retransmitA, retransmitB }: LineAddresses): LineAddresses {
  return { line, a, b, retransmitA, retransmitB };
}

function fromSite(given: readonly LineAddresses[], line: number): LineAddresses {
  const own: LineAddresses = Object.assign({ line }, ...given.filter((each) => each.line === line));
  if (!own.a && !own.b) throw new UserError(`the site file gives line ${line} no "a" or "b" address`);
  return sentTo(own);
}

function onLoopback(line: number, first: number): LineAddresses {
  const at = (offset: number): Endpoint => ({ address: ip("127.0.0.1"), port: first + offset });
  return { line, a: at(0), b: at(1), retransmitA: at(2), retransmitB: at(3) };
}

/** MCAST-TEST-NET (RFC 5771), for lines whose real groups are not built in. */
function onTestGroups(line: number): LineAddresses {
  const at = (host: number, port: number): Endpoint => ({
    address: ip(`233.252.0.${host + (line % 128)}`),
    port: port + line,
  });
  return { line, a: at(0, 11_000), b: at(128, 11_000), retransmitA: at(0, 12_000), retransmitB: at(128, 12_000) };
}
