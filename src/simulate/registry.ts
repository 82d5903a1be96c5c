import { errorCode, UserError } from "../base/errors.js";
import type { Checklist } from "../checklist/model.js";
import type { Simulator } from "./simulator.js";

/** A protocol's simulator is the export `simulator` of the index in its folder here. */
export async function loadSimulator({ protocolId, protocol }: Checklist): Promise<Simulator> {
  const index = new URL(`./${protocolId}/index.js`, import.meta.url).href;
  try {
    return ((await import(index)) as { simulator: Simulator }).simulator;
  } catch (error) {
    if (errorCode(error) === "ERR_MODULE_NOT_FOUND" && (error as { url?: string }).url === index)
      throw new UserError(`there is no simulator for ${protocol.name}`);
    throw error;
  }
}
