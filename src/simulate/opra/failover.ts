import { UserError } from "../../base/errors.js";
import { MINUTE, type Millis, SECOND } from "../../base/time.js";
import type { Window } from "../../checklist/model.js";
import { actOf } from "../faults.js";
import type { Production, Script } from "../simulator.js";
import type { World } from "../world.js";
import { ACTS } from "./acts.js";
import type { OpraFlags } from "./flags.js";
import { Gateway, HOSTS } from "./gateway.js";
import type { Lineup } from "./lineup.js";
import { Participant } from "./participant.js";
import { broadcast, expirationAfter, Stage } from "./stage.js";

/** Enough of the input around the chosen steps to judge them. */
const MARGIN = 2 * MINUTE;

/** A script with a timetable: the multicast lines, and for a participant the input gateway too. */
export function stageFailover({ checklist, cues }: Script<OpraFlags>, { lines, addresses }: Lineup): Production {
  const untimed = cues.find(({ at }) => !Number.isFinite(at));
  untimed?.spot.fail(`act "${untimed.act}" needs a time`, "give the step a window");
  const trading = lines.filter(({ kind }) => kind === undefined).length;
  const demanding = cues.find((cue) => (cue.chosen || trading === 0) && trading < (actOf(ACTS, cue).fewestLines ?? 1));
  if (demanding) throw new UserError(`step ${demanding.step.id} needs more lines that carry quotes and trades`);
  const bare = addresses.find(({ retransmitA, retransmitB }) => !retransmitA && !retransmitB);
  if (bare) throw new UserError(`the site file gives line ${bare.line} no "retransmitA" or "retransmitB" address`);

  const edges = (windows: readonly Window[], margin = (_: Window): Millis => 0): Millis[] =>
    windows.flatMap((window) => [window.from - margin(window), window.to + margin(window)]).filter(Number.isFinite);
  const chosen = checklist.steps.flatMap(({ window, checks }) => [window, ...checks.map((check) => check.window)]);
  const whole = edges([...cues.map(({ step }) => step.window), ...chosen]);
  const needed = edges(chosen, ({ tolerance }) => tolerance + MARGIN);
  const dawn = Math.min(...whole);
  const start = Math.max(dawn, Math.min(...needed));
  const end = Math.min(Math.max(...whole) + 30 * SECOND, Math.max(...needed, start + 2 * MARGIN));
  const expiration = expirationAfter(checklist.zone.date(end));
  const inOrder = cues.toSorted((a, b) => a.at - b.at);
  const participant = checklist.role === "participant";

  async function direct(world: World, stage: Stage): Promise<void> {
    const gateway = participant ? new Gateway(world, (message) => stage.relay(message)) : undefined;
    for (const cue of inOrder) {
      const { at, step } = cue;
      if (at >= start) world.after(at - world.now(), () => world.tell(`Step ${step.id}: ${step.title}`));
    }
    if (!gateway) return;
    for (const cue of inOrder) {
      gateway.catchingUp = cue.at < start;
      if (!gateway.catchingUp) await world.until(cue.at);
      await actOf(ACTS, cue).input?.(gateway);
    }
  }

  return {
    services: participant ? HOSTS : [],
    start,
    async exchange(world) {
      const stage = new Stage(lines, expiration, world.random);
      for (const cue of inOrder) actOf(ACTS, cue).play(stage, cue.at, cue.fault, cue.values, cue.step.window);
      world.spawn(() => direct(world, stage));
      await broadcast(world, stage.play(dawn, end), start);
    },
    async client(world) {
      if (!participant) return;
      await world.until(inOrder.find((cue) => actOf(ACTS, cue).input)?.at ?? start);
      const reconnectWithin = Number(checklist.settings.get("reconnectWithin")?.value ?? 0);
      await new Participant(
        world,
        expiration,
        cues.find(({ fault }) => fault),
        reconnectWithin,
      ).run();
    },
  };
}
