import { type Endpoint, type Ipv4, inSubnet, parseIpv4, parseSubnet, type Subnet } from "../../net/address.js";
import { type Addresses, CHANNEL_KEYS, type LineAddresses } from "../protocol.js";
import type { OpraSettings } from "./settings.js";

export type Stream = "A" | "B";
export type Site = "production" | "dr";
/** The kernel knows a site by its index here. */
export const SITES: readonly (Site | undefined)[] = ["production", "dr"];

/** One multicast group and port. */
export interface Channel extends Endpoint {
  line: number;
  stream: Stream;
  kind: "live" | "retransmission" | "playback";
  /** Its latest source and that source's site: a channel keeps one for hours. */
  source: Ipv4 | undefined;
  site: Site | undefined;
}

const KINDS = ["live", "retransmission", "playback"] as const;

/** SIAC's Common IP Multicast Distribution Network specification 1.58, for block version 6. */
export function builtInLines(): Required<LineAddresses>[] {
  const group = (third: number, fourth: number, port: number): Endpoint => ({
    address: parseIpv4(`224.0.${third}.${fourth}`) as Ipv4,
    port,
  });
  const regular = (line: number, host: number, retransmitPort: number): Required<LineAddresses> => ({
    line,
    a: group(204, host, 45000 + host),
    b: group(206, host, 45000 + host),
    retransmitA: group(204, 127 + host, retransmitPort),
    retransmitB: group(206, 127 + host, retransmitPort),
    playbackA: group(205, host, 47000 + host),
    playbackB: group(207, host, 47000 + host),
  });
  const globalHours = (index: number): Required<LineAddresses> => ({
    line: 200 + index,
    a: group(200, index, 48000 + index),
    b: group(200, 127 + index, 48000 + index),
    retransmitA: group(200, 15 + index, 49000 + index),
    retransmitB: group(200, 143 + index, 49000 + index),
    playbackA: group(200, 31 + index, 50000 + index),
    playbackB: group(200, 159 + index, 50000 + index),
  });
  return [
    ...Array.from({ length: 96 }, (_, index) => regular(index + 1, index + 1, 46001 + index)),
    ...[1, 2, 3, 4].map(globalHours),
    regular(220, 105, 46232),
  ];
}

/** The groups to listen to. A site file that lists lines replaces the built-in plan here. */
export function groupsOf({ lines = [] }: Addresses, settings: OpraSettings): Endpoint[] {
  const keys = CHANNEL_KEYS.filter((key) => settings.playback || !key.startsWith("playback"));
  return (lines.length > 0 ? lines : builtInLines())
    .filter(({ line }) => settings.lines.includes(line))
    .flatMap((addresses) => keys.flatMap((key) => addresses[key] ?? []));
}

const subnets = (...texts: string[]): Subnet[] => texts.map((text) => parseSubnet(text) as Subnet);
const PRODUCTION = subnets("162.69.44.0/22", "162.69.52.0/22");
const DR = subnets("162.68.44.0/22", "162.68.52.0/22");

/** Which line an address belongs to, and which site a source. A site file's entries go before the built-in ones. */
export class AddressPlan {
  private readonly byPort: (Channel[] | undefined)[] = new Array(65536).fill(undefined);
  private readonly sites: (readonly [Subnet, Site])[];

  constructor({ lines = [], sources = {} }: Addresses) {
    for (const addresses of [...lines, ...builtInLines()]) {
      CHANNEL_KEYS.forEach((key, index) => {
        const endpoint = addresses[key];
        if (!endpoint) return;
        const kind = KINDS[index >> 1] as Channel["kind"];
        const channel: Channel = {
          address: endpoint.address,
          port: endpoint.port,
          line: addresses.line,
          stream: index % 2 === 0 ? "A" : "B",
          kind,
          source: undefined,
          site: undefined,
        };
        this.byPort[endpoint.port] = [...(this.byPort[endpoint.port] ?? []), channel];
      });
    }
    const of = (site: Site, list: readonly Subnet[] = []): [Subnet, Site][] => list.map((subnet) => [subnet, site]);
    this.sites = [
      ...of("production", sources.production),
      ...of("dr", sources.dr),
      ...of("production", PRODUCTION),
      ...of("dr", DR),
    ];
  }

  channel(address: Ipv4, port: number): Channel | undefined {
    const channels = this.byPort[port];
    if (channels === undefined) return undefined;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index] as Channel;
      if (channel.address === address) return channel;
    }
    return undefined;
  }

  site(source: Ipv4, channel?: Channel): Site | undefined {
    if (channel === undefined) return this.search(source);
    if (channel.source !== source) {
      channel.source = source;
      channel.site = this.search(source);
    }
    return channel.site;
  }

  private search(source: Ipv4): Site | undefined {
    for (const entry of this.sites) if (inSubnet(source, entry[0])) return entry[1];
    return undefined;
  }
}
