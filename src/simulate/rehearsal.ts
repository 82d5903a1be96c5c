import { UserError } from "../base/errors.js";
import { MINUTE, type Millis } from "../base/time.js";
import type { TimedFrame } from "../net/frames.js";
import { type Prepared, prepare, type RunOptions } from "../run/prepare.js";
import { actOf, type Fault, faultsOf, findFault, ownName } from "./faults.js";
import { loadSimulator } from "./registry.js";
import type { Scheduler, WorldOptions } from "./scheduler.js";
import type { Production, Simulator } from "./simulator.js";
import { VirtualWorld } from "./virtual-world.js";

export interface RehearsalOptions extends RunOptions {
  fault?: string;
  seed?: number;
  patience?: Millis;
  live?: boolean;
  /** In a live rehearsal, run the built-in client. */
  client?: boolean;
}

/** The day of a written rehearsal whose script has none, fixed so that a seed always gives the same file. */
const ANY_DAY = "2026-07-20";
const NINE_O_CLOCK = 9 * 3600;

/** A checklist and its protocol's simulator, ready to be played once. */
export class Rehearsal {
  private constructor(
    readonly options: RehearsalOptions,
    readonly prepared: Prepared,
    readonly simulator: Simulator,
    readonly production: Production,
    readonly fault: Fault | undefined,
    readonly builtInClient: boolean,
  ) {}

  /** `options` also carries the simulator's own flags. */
  static async of(options: RehearsalOptions): Promise<Rehearsal> {
    const prepared = await prepare(options);
    const { checklist, allSteps, site } = prepared;
    const simulator = await loadSimulator(checklist);
    const { live = false, client = false } = options;
    const builtInClient = client || !live;
    const fault = options.fault === undefined ? undefined : findFault(faultsOf(simulator, checklist), options.fault);
    if (fault?.by === "client" && !builtInClient)
      throw new UserError(`${fault.name} is a fault of the built-in client; add --client or --write`);
    const cues = allSteps.flatMap((step) => {
      if (!step.rehearse) return [];
      actOf(simulator.acts, step.rehearse);
      const chosen = step.applies && checklist.steps.includes(step);
      return [{ ...step.rehearse, step, chosen, fault: fault?.step === step.id ? ownName(fault) : undefined }];
    });
    if (cues.length === 0)
      throw new UserError(`no step of ${checklist.id} has a "rehearse" key, so there is nothing to play`);
    const production = await simulator.stage({ checklist, cues, site, flags: { ...options }, live, builtInClient });
    return new Rehearsal(options, prepared, simulator, production, fault, builtInClient);
  }

  get timetabled(): boolean {
    return this.prepared.allSteps.some(({ window }) => Number.isFinite(window.from));
  }

  worldOptions(record: WorldOptions["record"]): WorldOptions {
    const { zone, date = ANY_DAY } = this.prepared.checklist;
    const { seed = 1, patience = 5 * MINUTE, live } = this.options;
    const { services, start = zone.instant(date, NINE_O_CLOCK) } = this.production;
    return { start: live && !this.timetabled ? Date.now() : start, seed, patience, services, record };
  }

  playIn(world: Scheduler): Promise<void> {
    const { production, builtInClient } = this;
    return world.run(async () => {
      const exchange = production.exchange(world);
      if (builtInClient) world.spawn(async () => production.client?.(world));
      await exchange;
    });
  }

  /** Plays it all at once, with no sockets. */
  play(record: (frame: TimedFrame) => void): Promise<void> {
    return this.playIn(new VirtualWorld(this.worldOptions(record)));
  }
}
