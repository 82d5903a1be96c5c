import { SECOND } from "../../base/time.js";
import { TAG } from "./tags.js";

/** How the venue's messages are read. The simulator plays by the same rules. */

/** FIX's filler for a Symbol that a dictionary requires. */
export const NO_SYMBOL = "[N/A]";

/** A drop copy that goes down this close to order entry went down with the gateway. */
export const TOGETHER = 2 * SECOND;

/** The tag that names a message's contract. `contractTag` is the setting. */
export function contractTagOf(message: { has(tag: number): boolean }, contractTag: number | undefined): number {
  return contractTag ?? (message.has(TAG.SecurityID) ? TAG.SecurityID : TAG.Symbol);
}

/** `tag` is the setting cancelOnDisconnectTag. */
export function asksCancelOnDisconnect(logon: { get(tag: number): string | undefined }, tag: number): boolean {
  return /^[1Y]$/i.test(logon.get(tag) ?? "");
}
