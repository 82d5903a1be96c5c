import { UserError } from "../../base/errors.js";
import { formatEndpoint, type Ipv4, inSubnet, parseIpv4, parseSubnet, type Subnet } from "../../net/address.js";
import { CHANNEL_KEYS, type LineAddresses } from "../../protocols/protocol.js";
import { type OpraFlags, REAL_GROUPS } from "./flags.js";

const within =
  (...subnets: string[]) =>
  (address: Ipv4): boolean =>
    subnets.some((subnet) => inSubnet(address, parseSubnet(subnet) as Subnet));

const isLoopback = within("127.0.0.0/8");
export const isMulticast = within("224.0.0.0/4");
/** Every group in SIAC's connectivity specifications, and the block that OPRA used before them. */
const isOpras = within("224.0.200.0/21", "233.43.202.0/24");

/** Refuses to send anywhere but loopback, or groups that the user has asked for. It opens nothing. */
export function checkDestinations(lines: readonly LineAddresses[], flags: Partial<OpraFlags>): void {
  for (const name of ["interface", "dr-interface"] as const) {
    const typed = flags[name];
    const address = typed === undefined ? undefined : parseIpv4(typed);
    if (typed !== undefined && (!address || isMulticast(address)))
      throw new UserError(`--${name} takes an IPv4 address of this machine, not "${typed}"`);
  }
  for (const addresses of lines) {
    for (const endpoint of CHANNEL_KEYS.flatMap((key) => addresses[key] ?? [])) {
      const { address } = endpoint;
      const what = `line ${addresses.line}'s ${formatEndpoint(endpoint)}`;
      if (isLoopback(address)) continue;
      if (!isMulticast(address)) throw new UserError(`${what} is neither loopback nor a multicast group`);
      if (isOpras(address) && !flags[REAL_GROUPS]) {
        throw new UserError(
          `${what} is one of OPRA's real groups: a handler that hears it would take made-up prices and resets as real. ` +
            `Name other groups under "lines" in a site file, or on an isolated network add --${REAL_GROUPS}`,
        );
      }
      if (flags.interface === undefined)
        throw new UserError(
          `${what} is a multicast group; add --interface ADDRESS, or leave "lines" out to use loopback`,
        );
    }
  }
}
