import { type Millis, parseDuration } from "../../../base/time.js";
import { suggestion } from "../../../base/words.js";
import type { Cue } from "../../../checklist/model.js";
import type { ActInfo, ScriptCue } from "../../simulator.js";
import type { Stage } from "../stage.js";

export type Scene = (stage: Stage) => Promise<void>;

/** One thing that HKEX does in a test, which a checklist's step names under `rehearse`. */
export interface Act extends ActInfo {
  /** The keys that it needs under `with`. */
  takes?: readonly string[];
  /** The status of the logon that it is about. */
  status?: number;
  /** Reads the cue's values, so that a mistake in them shows before anything is played. */
  plan(cue: ScriptCue): Scene;
}

export function checkKeys({ takes = [] }: Act, { act, values, spot }: Cue): void {
  const stray = Object.keys(values).find((key) => !takes.includes(key));
  if (stray !== undefined) spot.at("with", stray).failKey(`"${act}" takes no "${stray}"`, suggestion(stray, takes));
  const missing = takes.find((key) => !(key in values));
  if (missing !== undefined) spot.fail(`"${act}" needs "${missing}"`, `add it under "with"`);
}

export function durationOf({ values, spot }: Cue, key: string): Millis {
  const typed = values[key] ?? "";
  return parseDuration(typed) ?? spot.at("with", key).fail(`"${typed}" is no length of time`, "write one such as 30s");
}

export function countOf({ values, spot }: Cue, key: string): number {
  const typed = values[key]?.trim() ?? "";
  return /^[1-9]\d*$/.test(typed) ? Number(typed) : spot.at("with", key).fail(`"${typed}" is no whole number above 0`);
}
