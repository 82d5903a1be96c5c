import { UserError } from "../base/errors.js";
import { closest, listed, suggestion } from "../base/words.js";
import type { Checklist, Cue } from "../checklist/model.js";
import type { ActInfo, Simulator } from "./simulator.js";

export interface Fault {
  /** The act's name for it, then the step: "unfilled-gap@3". */
  name: string;
  step: string;
  about: string;
  by: "exchange" | "client";
}

export const ownName = ({ name, step }: Fault): string => name.slice(0, -step.length - 1);

export function actOf<Act extends ActInfo>(acts: Readonly<Record<string, Act>>, { act, spot }: Cue): Act {
  if (Object.hasOwn(acts, act)) return acts[act] as Act;
  return spot.at("act").fail(`no act "${act}"`, suggestion(act, Object.keys(acts)));
}

/** Those of the chosen steps that apply to the role. */
export function faultsOf({ acts }: Simulator, checklist: Checklist): Fault[] {
  return checklist.steps.flatMap((step) => {
    const { id, rehearse, applies } = step;
    if (!rehearse || !applies) return [];
    const act = actOf(acts, rehearse);
    const made = (by: Fault["by"], faults: ActInfo["clientFaults"] = {}): Fault[] =>
      Object.entries(faults)
        .filter(([name]) => act.offers?.(name, rehearse, checklist, step) ?? true)
        .map(([name, about]) => ({ name: `${name}@${id}`, step: id, about, by }));
    return [...made("exchange", act.faults), ...made("client", act.clientFaults)];
  });
}

export const isCalled = (fault: Fault, typed: string): boolean =>
  [fault.name.toLowerCase(), ownName(fault)].includes(typed.trim().toLowerCase());

/** The step may be left off a name that only one step has. */
export function findFault(faults: readonly Fault[], typed: string): Fault {
  const found = faults.filter((fault) => isCalled(fault, typed));
  const names = (some: readonly Fault[]): string[] => some.map(({ name }) => name);
  if (found.length > 1) throw new UserError(`several steps have that fault; choose ${listed(names(found), "or")}`);
  if (found[0]) return found[0];
  const near = closest(typed, names(faults));
  const hint = near ? `did you mean "${near}"?` : "simulate --list-faults names them";
  throw new UserError(`no fault "${typed}" in the chosen steps and role; ${hint}`);
}
