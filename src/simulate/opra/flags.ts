import { Flags } from "@oclif/core";

export const REAL_GROUPS = "risk-corrupting-real-opra-feeds";

const live = { helpGroup: "OPRA", exclusive: ["write"] };
const multicast = { helpGroup: "OPRA", dependsOn: ["interface"] };

/** The flags of `simulate` that only OPRA's side takes. */
export const flags = {
  lines: Flags.string({
    summary: "The lines to play, such as 1-4,96. Default: the site file's, or a few.",
    helpValue: "LINES",
    helpGroup: "OPRA",
  }),
  "udp-port": Flags.integer({
    summary: "The first loopback port to send to. Each line takes four. Default: 19300.",
    helpValue: "N",
    min: 1,
    max: 65_000,
    ...live,
  }),
  interface: Flags.string({
    summary: "Send multicast from this address of this machine, to the site file's groups.",
    helpValue: "ADDRESS",
    ...live,
  }),
  "dr-interface": Flags.string({
    summary: "The address that the DR site sends from. Default: the same.",
    helpValue: "ADDRESS",
    ...multicast,
  }),
  ttl: Flags.integer({
    summary: "Let multicast leave this machine. Default: 0, which does not.",
    helpValue: "N",
    min: 0,
    max: 255,
    ...multicast,
  }),
  [REAL_GROUPS]: Flags.boolean({
    summary: "Allow OPRA's own groups. Any handler that hears them will take made-up prices and resets as real.",
    ...multicast,
  }),
};

export interface OpraFlags {
  lines: string;
  "udp-port": number;
  interface: string;
  "dr-interface": string;
  ttl: number;
  [REAL_GROUPS]: boolean;
}
