import { UserError } from "../base/errors.js";
import type { Checklist } from "../checklist/model.js";
import type { Simulator } from "./simulator.js";

const SIMULATORS: Readonly<Record<string, () => Promise<{ simulator: Simulator }>>> = {
  opra: () => import("./opra/index.js"),
  mmdh: () => import("./mmdh/index.js"),
  fix: () => import("./fix/index.js"),
};

export async function loadSimulator({ protocolId, protocol }: Checklist): Promise<Simulator> {
  const load = SIMULATORS[protocolId];
  if (!load) throw new UserError(`there is no simulator for ${protocol.name}`);
  return (await load()).simulator;
}
