import type { Millis } from "../../base/time.js";
import type { SettingType } from "../protocol.js";

const FAILURES = ["router", "engine"] as const;

/** The venue's own tags are not public, so none has a default. */
export const SETTINGS = {
  availabilityTag: {
    type: "number",
    about: "The tag in which Contract Availability (35=UC) says that a contract is down.",
  },
  unavailableValue: { type: "text", about: "That tag's value when it is." },
  cancelOnDisconnectTag: {
    type: "number",
    about: "The tag in which the Logon asks for cancel on disconnect; 1 or Y is on.",
  },
  cancelOnDisconnect: { type: "boolean", about: "Whether cancel on disconnect is on, where no Logon tag says so." },
  contractTag: {
    type: "number",
    about: "The tag that names a contract. Without it: SecurityID (48), else Symbol (55).",
  },
  gtcSurvives: {
    type: "boolean",
    default: "true",
    about: "Whether GTC orders stay in the market under cancel on disconnect.",
  },
  dropCopySession: {
    type: "text",
    about: "A CompID of the drop copy. Without it: the session in which the client sends no orders.",
  },
  orderSession: {
    type: "text",
    about: "A CompID of the order entry session. Without it: the one with the most orders.",
  },
  firstSpell: {
    type: FAILURES,
    default: "router",
    about: "Whose failure the first spell of unavailable contracts is; the second is the other's.",
  },
  loneSpell: {
    type: FAILURES,
    about: "Whose failure it is if the input has only one spell. Without it: as firstSpell says.",
  },
  settleTime: {
    type: "duration",
    default: "10s",
    about: "How long a resend, a mass status reply or the cancels after a failure may take.",
  },
} as const satisfies Record<string, SettingType>;

export type FixSettings = {
  availabilityTag?: number;
  unavailableValue?: string;
  cancelOnDisconnectTag?: number;
  cancelOnDisconnect?: boolean;
  contractTag?: number;
  gtcSurvives: boolean;
  dropCopySession?: string;
  orderSession?: string;
  firstSpell: (typeof FAILURES)[number];
  loneSpell?: (typeof FAILURES)[number];
  settleTime: Millis;
};
