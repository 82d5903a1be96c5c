import { UserError } from "../../base/errors.js";
import { type Millis, SECOND } from "../../base/time.js";
import type { Edition } from "../../protocols/mmdh/layouts.js";
import type { Script } from "../simulator.js";
import { LONGEST_PASSWORD } from "./keys.js";
import type { Conventions } from "./unconfirmed.js";

interface Flags {
  edition: Edition;
  configuration: string;
  username: string;
  password: string;
  "any-password": boolean;
  "key-byte-order": Conventions["byteOrder"];
  "cfb-segment": string;
  "heartbeat-interval": number;
  "peak-rate": number;
  patience: Millis;
}

export interface Options {
  edition: Edition;
  configuration: string;
  username: string;
  password: string;
  anyPassword: boolean;
  conventions: Conventions;
  interval: Millis;
  /** Messages a second. */
  peakRate: number;
  /** Undefined unless the user gave one. */
  patience: Millis | undefined;
}

export const DEFAULT_PASSWORD = "Rehearse1";
const LONGEST_USERNAME = 12;

export function optionsOf(script: Script): Options {
  const flags = script.flags as Partial<Flags>;
  return {
    edition: flags.edition ?? "since-2020-10",
    configuration: flags.configuration ?? "standard",
    username: fitting("username", flags.username ?? "REHEARSAL", LONGEST_USERNAME),
    password: fitting("password", flags.password ?? DEFAULT_PASSWORD, LONGEST_PASSWORD),
    anyPassword: flags["any-password"] ?? false,
    conventions: { byteOrder: flags["key-byte-order"] ?? "big", cfbSegment: flags["cfb-segment"] === "8" ? 8 : 128 },
    interval: (flags["heartbeat-interval"] ?? 5) * SECOND,
    // Loading the built-in client proves nothing, and would only make the capture large.
    peakRate: flags["peak-rate"] ?? (script.builtInClient ? 50 : 2000),
    patience: flags.patience,
  };
}

function fitting(flag: string, text: string, longest: number): string {
  if (/^[!-~]+$/.test(text) && text.length <= longest) return text;
  throw new UserError(`--${flag} takes 1 to ${longest} ASCII characters with no space, as the Logon's field holds`);
}
