import type { Millis } from "../../base/time.js";
import type { SettingType } from "../protocol.js";

export const SETTINGS = {
  lines: { type: "numbers", default: "1-999", about: "The lines that are judged. Others are skipped and counted." },
  requiredLines: {
    type: "numbers",
    default: "none",
    about: "Lines that the input must carry. Without one of them, no step that looks at each line passes.",
  },
  blockVersion: {
    type: ["6", "5", "any"],
    default: "6",
    about: "The block version: 6, 5 before the move to Pillar in 2021, or any.",
  },
  playback: { type: "boolean", default: "false", about: "Whether the playback groups count as their lines." },
  table: { type: "text", about: "The symbol distribution to check: 2020-03-09, 2020-04-06, or a YAML or CSV file." },
  extendedTable: { type: "text", about: "A second distribution, for the lines that it names." },
  seriesMapping: {
    type: "boolean",
    default: "false",
    about: "Whether to check traffic against the Series Mapping messages.",
  },
  mappingFile: { type: "text", about: "A nightly Series Mapping File to check traffic and those messages against." },
  streamLag: {
    type: "duration",
    default: "2s",
    about: "How long a block that one stream lacks may take to come on the other before it is a gap.",
  },
  retransmissionTime: {
    type: "duration",
    default: "1m",
    about: "How long the input must go on after a gap for the gap to count as unfilled. A later fill still counts.",
  },
  failoverOutage: {
    type: "duration",
    default: "15m",
    about:
      "The longest silence before a reset that is taken as the failover's outage, and not as a hole in the capture.",
  },
  zeroQuoteTime: {
    type: "duration",
    default: "5m",
    about: "How long the input must go on after a reset for a zero quote that never came to count as missing.",
  },
} as const satisfies Record<string, SettingType>;

/** SETTINGS, once read. */
export type OpraSettings = {
  lines: readonly number[];
  requiredLines: readonly number[];
  blockVersion: string;
  playback: boolean;
  table?: string;
  extendedTable?: string;
  seriesMapping: boolean;
  mappingFile?: string;
  streamLag: Millis;
  retransmissionTime: Millis;
  failoverOutage: Millis;
  zeroQuoteTime: Millis;
};
