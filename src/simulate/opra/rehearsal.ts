import { UserError } from "../../base/errors.js";
import { HOUR, SECOND } from "../../base/time.js";
import { suggestion } from "../../base/words.js";
import type { Checklist, Cue } from "../../checklist/model.js";
import { type Datagram, type TimedFrame, udpFrame } from "../frames.js";
import { Random } from "../random.js";
import { ACTS, type Act } from "./acts.js";
import { Stage } from "./stage.js";

export interface Fault {
  /** The act's name for it, then the step: "unfilled-gap@3". */
  name: string;
  step: string;
  about: string;
}

export interface RehearsalOptions {
  seed?: number;
  fault?: string;
}

const LINES = 4;

function actOf({ act, spot }: Cue): Act {
  return ACTS[act] ?? spot.at("act").fail(`no act "${act}"`, suggestion(act, Object.keys(ACTS)));
}

export function faultsOf({ steps }: Checklist): Fault[] {
  return steps.flatMap(({ id, rehearse }) =>
    Object.entries(rehearse ? actOf(rehearse).faults : {}).map(([name, about]) => ({
      name: `${name}@${id}`,
      step: id,
      about,
    })),
  );
}

/** OPRA's side of a checklist, as the frames that a subscriber to a few of its lines would capture. */
export function rehearseOpra(checklist: Checklist, { seed = 1, fault }: RehearsalOptions = {}): Iterable<TimedFrame> {
  const { steps, settings, zone } = checklist;
  const faults = faultsOf(checklist).map(({ name }) => name);
  if (fault !== undefined && !faults.includes(fault))
    throw new UserError(`no fault "${fault}"; ${suggestion(fault, faults)}`);
  const numbers = (name: string): readonly number[] => (settings.get(name)?.value ?? []) as readonly number[];
  const candidates = numbers("lines").filter(
    (line) => ![...numbers("quietLines"), ...numbers("otherLines")].includes(line),
  );
  const spread = Array.from({ length: LINES }, (_, index) =>
    Math.round((index * (candidates.length - 1)) / (LINES - 1)),
  );
  const version = Number(settings.get("blockVersion")?.value);
  const lines = [...new Set(spread)].map((index) => ({ line: candidates[index] as number, version, other: false }));
  for (const line of numbers("otherLines").slice(0, 1)) lines.push({ line, version, other: true });
  const times = steps.flatMap(({ window }) => [window.from, window.to]).filter(Number.isFinite);
  const [from, to] = [Math.min(...times), Math.max(...times)];
  const stage = new Stage(lines, zone.date(to + 55 * 24 * HOUR), new Random(seed));
  for (const { id, rehearse } of steps) {
    const own = fault?.endsWith(`@${id}`) ? fault.slice(0, -id.length - 1) : undefined;
    if (rehearse) actOf(rehearse).play(stage, rehearse.at, own, rehearse.values);
  }
  return framed(stage.play(from, to + 30 * SECOND));
}

function* framed(datagrams: Iterable<Datagram>): Generator<TimedFrame> {
  for (const datagram of datagrams) yield udpFrame(datagram);
}
