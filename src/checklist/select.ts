import { UserError } from "../base/errors.js";
import { suggestion } from "../base/words.js";
import type { Checklist, Step } from "./model.js";

export interface Selection {
  /** Step ids, or ranges of them in the checklist's order such as 3-6, separated by commas. */
  only?: readonly string[];
  section?: readonly string[];
}

export const splitList = (words: readonly string[]): string[] =>
  words.flatMap((word) => word.split(",")).map((word) => word.trim());

/** The checklist with only the chosen steps. */
export function select(checklist: Checklist, { only, section }: Selection): Checklist {
  let { steps } = checklist;
  if (section?.length) {
    const known = checklist.sections.map(({ id }) => id);
    if (known.length === 0) throw new UserError("--section: this checklist has no sections; choose steps with --only");
    const wanted = splitList(section);
    const unknown = wanted.find((id) => !known.includes(id));
    if (unknown !== undefined) throw new UserError(`--section: no section "${unknown}"; ${suggestion("", known)}`);
    steps = steps.filter((step) => step.section !== undefined && wanted.includes(step.section));
  }
  if (only?.length) {
    const wanted = new Set(splitList(only).flatMap((word) => stepsNamed(word, checklist.steps)));
    steps = steps.filter((step) => wanted.has(step));
  }
  if (!steps.some((step) => step.applies))
    throw new UserError("none of the chosen steps is left to judge for this role");
  return { ...checklist, steps };
}

function stepsNamed(word: string, steps: readonly Step[]): readonly Step[] {
  const ids = steps.map(({ id }) => id);
  const ends = ids.includes(word) ? [word] : word.split("-").map((end) => end.trim());
  const [from = -1, to = from] = ends.map((id) => ids.indexOf(id));
  if (ends.length <= 2 && from >= 0 && to >= from) return steps.slice(from, to + 1);
  throw new UserError(`--only: no step "${word}"; ${suggestion("", ids)}`);
}
