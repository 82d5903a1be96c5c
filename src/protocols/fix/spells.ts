import { type Millis, SECOND } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import type { FixSession } from "./session.js";

/** From the first contract becoming unavailable until the last is available again. */
export interface Spell {
  at: Moment;
  contracts: Map<string, { from: Millis; to: Millis }>;
  /** The first and the last restoration. */
  restartAt: Moment | undefined;
  endAt: Moment | undefined;
}

export function spellsOf({ availability, logons, orders }: FixSession): Spell[] {
  const spells: Spell[] = [];
  const known = new Map<string, boolean>();
  const [first] = orders;
  const firstOrder = (first?.sentAt ?? first?.firstReport?.at)?.time ?? Infinity;
  for (const { at, contracts } of availability) {
    // The list that greets a logon may name contracts that are closed that day; that is no failure.
    const greeting = at.time < firstOrder && logons.some((logon) => Math.abs(at.time - logon.at.time) < SECOND);
    for (const { contract, down } of contracts) {
      const was = known.get(contract);
      known.set(contract, down);
      if (down === (was ?? false) || (was === undefined && greeting)) continue;
      if (down && (spells.at(-1)?.endAt || spells.length === 0))
        spells.push({ at, contracts: new Map(), restartAt: undefined, endAt: undefined });
      const spell = spells.at(-1);
      if (down) spell?.contracts.set(contract, { from: at.time, to: Infinity });
      const span = spell?.contracts.get(contract);
      if (down || !spell || !span || spell.endAt) continue;
      span.to = at.time;
      spell.restartAt ??= at;
      if ([...spell.contracts.values()].every(({ to }) => to < Infinity)) spell.endAt = at;
    }
  }
  return spells;
}
