import { Flags } from "@oclif/core";
import { EDITIONS } from "../../protocols/mmdh/layouts.js";

const helpGroup = "HKEX";

/** The flags of `simulate` that only HKEX's side takes. */
export const flags = {
  edition: Flags.string({
    summary: "The edition of the messages. Default: since-2020-10.",
    options: EDITIONS,
    helpGroup,
  }),
  configuration: Flags.string({
    summary: "After the node failure, the secondary takes over (standard, the default) or the primary comes back.",
    options: ["standard", "non-standard"],
    helpGroup,
  }),
  username: Flags.string({ summary: "The account's name. Default: REHEARSAL.", helpValue: "NAME", helpGroup }),
  password: Flags.string({
    summary: "Its first password; never a real one. Default: Rehearse1.",
    helpValue: "TEXT",
    helpGroup,
  }),
  "any-password": Flags.boolean({
    summary: "Read no key or password, for a client whose key exchange differs.",
    exclusive: ["password", "cfb-segment"],
    helpGroup,
  }),
  "key-byte-order": Flags.string({
    summary: "The byte order of the key exchange's numbers. Default: big.",
    options: ["big", "little"],
    helpGroup,
  }),
  "cfb-segment": Flags.string({
    summary: "The bits in a segment of the passwords' AES-CFB. Default: 128.",
    options: ["128", "8"],
    helpGroup,
  }),
  "heartbeat-interval": Flags.integer({
    summary: "HeartBtInterval, in seconds. Default: 5.",
    helpValue: "N",
    min: 1,
    max: 60,
    helpGroup,
  }),
  "peak-rate": Flags.integer({
    summary: "Messages a second in the capacity test. Default: 2000, or 50 for the built-in client.",
    helpValue: "N",
    min: 20,
    max: 50_000,
    helpGroup,
  }),
};
