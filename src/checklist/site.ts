import { conform, fields, format, listOf, mapOf, parsed, text } from "../base/yaml/shape.js";
import { Spot, YamlFile } from "../base/yaml/yaml-file.js";
import { formatEndpoint, parseEndpoint, parseSubnet, subnetsOverlap } from "../net/address.js";
import { type Addresses, CHANNEL_KEYS } from "../protocols/protocol.js";
import { loadProtocol, PROTOCOL_IDS } from "../protocols/registry.js";

export interface Firm {
  name?: string;
  contact?: string;
  phone?: string;
  email?: string;
}

/** A site file: the firm's details, its settings, and addresses where they differ from the built-in plan. */
export interface Site {
  firm: Firm;
  settings: { name: string; typed: string; spot: Spot }[];
  /** The names among them that some protocol has. */
  elsewhere: ReadonlySet<string>;
  addresses: Addresses;
}

const endpoint = parsed(parseEndpoint, "a group and port", "write it as 233.252.0.1:11001").optional();
const subnets = listOf(parsed(parseSubnet, "an IPv4 subnet", "write it as 192.0.2.0/24")).optional();
const lineNumber = (typed: string): number | undefined => (/^0*[1-9]\d{0,2}$/.test(typed) ? Number(typed) : undefined);

export const siteSchema = fields({
  format: format.optional(),
  firm: fields(
    { name: text.optional(), contact: text.optional(), phone: text.optional(), email: text.optional() },
    "name",
  ).optional(),
  settings: mapOf(listOf(text)).optional(),
  sources: fields({ production: subnets, dr: subnets }).optional(),
  lines: listOf(
    fields({
      line: parsed(lineNumber, "a line number", "write a number from 1 to 999"),
      a: endpoint,
      b: endpoint,
      retransmitA: endpoint,
      retransmitB: endpoint,
      playbackA: endpoint,
      playbackB: endpoint,
    }),
  ).optional(),
});

export async function loadSite(path: string): Promise<Site> {
  return siteFrom(await YamlFile.read(path));
}

export async function siteFrom(file: YamlFile): Promise<Site> {
  const { firm = {}, settings = {}, sources, lines } = conform(file, siteSchema);
  const spot = new Spot(file);
  checkAddresses({ sources, lines }, spot);
  const protocols = Object.keys(settings).length > 0 ? await Promise.all(PROTOCOL_IDS.map(loadProtocol)) : [];
  return {
    firm,
    settings: Object.entries(settings)
      .filter(([, typed]) => typed.length > 0)
      .map(([name, typed]) => ({
        name,
        typed: typed.join(", "),
        spot: spot.at("settings", name),
      })),
    elsewhere: new Set(protocols.flatMap((protocol) => Object.keys(protocol.settings))),
    addresses: { sources, lines },
  };
}

/** An address with two meanings would make the verdict depend on which was looked at first. */
function checkAddresses({ sources, lines = [] }: Addresses, spot: Spot): void {
  sources?.dr?.forEach((subnet, index) => {
    if (!sources.production?.some((other) => subnetsOverlap(subnet, other))) return;
    spot
      .at("sources", "dr", index)
      .fail("this DR subnet overlaps a production one", "the sites are told apart by source");
  });
  const owners = new Map<string, string>();
  lines.forEach((addresses, index) => {
    const here = spot.at("lines", index);
    if (CHANNEL_KEYS.every((key) => !addresses[key])) {
      here.fail(
        `line ${addresses.line} has no address`,
        "add a and b; to require a line, use the setting requiredLines",
      );
    }
    for (const key of CHANNEL_KEYS) {
      const given = addresses[key];
      if (!given) continue;
      const address = formatEndpoint(given);
      const owner = owners.get(address);
      if (owner) here.at(key).fail(`${address} is also ${owner}`, "give each stream its own group or port");
      owners.set(address, `line ${addresses.line}'s "${key}"`);
    }
  });
}
