import { suggestion } from "../../base/words.js";
import { formatIpv4, type Subnet } from "../../net/address.js";
import { formatLine } from "../companions.js";
import { actOf } from "../faults.js";
import type { Production, Script, ScriptCue, Simulator } from "../simulator.js";
import { ACTS, type OpraAct } from "./acts.js";
import { stageFailover } from "./failover.js";
import type { OpraFlags } from "./flags.js";
import { type Lineup, lineupOf } from "./lineup.js";
import { openOutlet } from "./outlet.js";
import { stageRouting } from "./routing.js";
import { ROUTING_ACTS } from "./routing-acts.js";

/** Only a participant has a client that can go wrong. */
const forRole = (act: OpraAct): OpraAct => ({
  ...act,
  offers: (fault, cue, checklist, step) =>
    (fault in act.faults || checklist.role === "participant") && (act.offers?.(fault, cue, checklist, step) ?? true),
});

const acts = Object.fromEntries(
  Object.entries({ ...ACTS, ...ROUTING_ACTS }).map(([name, act]) => [name, forRole(act)]),
);

function checkValues(cue: ScriptCue): void {
  const { values: rules = {} } = actOf(acts, cue);
  for (const [key, typed] of Object.entries(cue.values)) {
    const spot = cue.spot.at("with", key);
    const hint = Object.keys(rules).length > 0 ? suggestion(key, Object.keys(rules)) : "leave it out";
    const rule = rules[key] ?? spot.failKey(`act "${cue.act}" takes no "${key}"`, hint);
    if (!rule.fits(typed)) spot.fail(`"${key}" cannot be "${typed}"`, rule.hint);
  }
}

async function staged(script: Script<OpraFlags>): Promise<[Production, Lineup]> {
  if (script.cues.every(({ act }) => act in ROUTING_ACTS)) return stageRouting(script);
  const lineup = lineupOf(script);
  return [stageFailover(script, lineup), lineup];
}

export const simulator: Simulator = {
  acts,
  port: 9300,
  async stage(script: Script<OpraFlags>) {
    script.cues.forEach(checkValues);
    const [production, lineup] = await staged(script);
    const { addresses, sources } = lineup;
    const { flags } = script;
    const around = (address: number): Subnet[] => [{ address: address & (-1 << 16), mask: -1 << 16 }];
    const from = flags.interface ?? formatIpv4(sources.production);
    const fromDr = flags["dr-interface"] ?? flags.interface ?? formatIpv4(sources.dr);
    return {
      ...production,
      addresses: { lines: addresses, sources: { production: around(sources.production), dr: around(sources.dr) } },
      briefing: [
        `Sending from ${from}, and as the DR site from ${fromDr}${flags.interface ? `, with TTL ${flags.ttl ?? 0}` : ""}`,
        ...addresses.map(
          (own) =>
            `  ${Object.entries(formatLine(own))
              .map((pair) => pair.join(" "))
              .join(", ")}`,
        ),
      ],
      outlet: () => openOutlet(lineup, flags),
    };
  },
};
