/**
 * What the simulator assumes of MMDH's logon without HKEX's own specification in hand, on top of what the judge assumes
 * in protocols/mmdh/unconfirmed.ts. docs/simulate-hkex.md lists the same.
 */
import { getDiffieHellman } from "node:crypto";

/** How the key exchange is written. A client that differs on either cannot log on, so both are options. */
export interface Conventions {
  /** Of the 128-byte numbers, and of the secret as it is hashed. */
  byteOrder: "big" | "little";
  /** In bits. */
  cfbSegment: 128 | 8;
}

/** RFC 2409's second Oakley group: a safe prime of 1,024 bits, the size of Send Key's fields. */
const OAKLEY = getDiffieHellman("modp2");
export const GROUP = { prime: OAKLEY.getPrime(), generator: OAKLEY.getGenerator() };

export const POLICY = "8 to 20 letters and digits, with at least one of each, and not the present password";

export function meetsPolicy(password: string, present: string | undefined): boolean {
  return /^(?=.*[a-z])(?=.*\d)[a-z\d]{8,20}$/i.test(password) && password !== present;
}

/** The script has one invalid logon and then five more. */
export const FAILURES_TO_LOCK = 6;
export const PASSWORD_LIFE_DAYS = 90;
/** A client that sends nothing for this many heartbeat intervals is logged out. */
export const SILENT_INTERVALS = 3;
/** How many messages a restart can reach back. */
export const CACHE_SIZE = 50_000;
