import { basename, dirname, resolve } from "node:path";
import { UserError } from "../base/errors.js";
import { freeName } from "../base/files.js";
import type { Warnings } from "../base/warnings.js";
import { listed } from "../base/words.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import type { Result } from "../judge/result.js";
import { ANSWERS_FILE, LAYOUT_FILE, type NamedRun } from "../report/as-used.js";
import { readRun, runFolder } from "../run/stored.js";

/** A log with no times is dated 1970. */
export const isDated = (time: string | null | undefined): time is string => Boolean(time && time > "1971");

/** From the first frame of a run's inputs to the last. */
export function spanOf({ inputs }: Result): { from: string | null; to: string | null } {
  const times = inputs.flatMap(({ from, to }) => [from, to].filter(isDated)).sort();
  return { from: times[0] ?? null, to: times.at(-1) ?? null };
}

const plainName = (text: string): string =>
  text
    .replace(/[^\p{L}\p{N}_.-]+/gu, "-")
    .slice(-60)
    .replace(/^[.-]+|[.-]+$/g, "") || "run";

/** The runs in these folders, with a merged one taken apart again. Each comes once, by the start of its traffic. */
export async function readSources(folders: readonly string[], warnings: Warnings): Promise<NamedRun[]> {
  const found = new Map<string, NamedRun & { within?: string }>();
  for (const folder of folders) {
    const { result, used } = await readRun(folder);
    const path = resolve(runFolder(folder));
    const merged = used.runs.length > 0;
    for (const run of merged ? used.runs : [{ name: plainName(basename(path)), result, used }]) {
      const { judgedAt } = run.result;
      const key = `${spanOf(run.result).from ?? judgedAt} ${judgedAt} ${JSON.stringify(run.result)}`;
      if (found.has(key)) warnings.add(`run ${run.name} was given twice and counts once`);
      else found.set(key, { ...run, within: merged ? undefined : basename(dirname(path)) });
    }
  }
  const runs = [...found].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, run]) => run);
  const taken = new Set<string>();
  return runs.map(({ name, within, result, used }) => {
    const namesakes = runs.filter((other) => other.name.toLowerCase() === name.toLowerCase());
    const stem =
      within && namesakes.some((other) => other.within && other.within !== within)
        ? plainName(`${within}-${name}`)
        : name;
    const unique = freeName(stem, (each) => taken.has(each.toLowerCase()));
    taken.add(unique.toLowerCase());
    return { name: unique, result, used };
  });
}

/** "a (monday and tuesday), b (friday)", if the runs do not all have the same value. */
function disagreement(runs: readonly NamedRun[], read: (run: NamedRun) => string): string | undefined {
  const values = [...new Set(runs.map(read))];
  const holders = (value: string): string => listed(runs.filter((run) => read(run) === value).map(({ name }) => name));
  return values.length > 1 ? values.map((value) => `${value} (${holders(value)})`).join(", ") : undefined;
}

/** What a checklist says, without its comments and its sheet's layout. */
function substanceOf({ used }: NamedRun): string {
  const texts = [...used.texts].filter(([name]) => name !== LAYOUT_FILE && name !== ANSWERS_FILE);
  return JSON.stringify(texts.map(([name, text]) => new YamlFile(name, text).data));
}

/** Refuses runs that cannot stand in one book, and warns of what a signer should know about those that can. */
export function checkAlike(runs: readonly NamedRun[], allowChanged: boolean, warnings: Warnings): void {
  const refuse = (what: string, advice: string, read: (result: Result) => string): void => {
    const difference = disagreement(runs, ({ result }) => read(result));
    if (difference) throw new UserError(`the runs ${what}: ${difference}; ${advice}`);
  };
  refuse("are of different checklists", "merge the runs of each apart", ({ checklist }) => checklist.id);
  refuse("are of different protocols", "merge the runs of each apart", ({ checklist }) => checklist.protocol);
  refuse("are for different roles", "judge them with one --role", ({ checklist }) => checklist.role ?? "no role");
  refuse("mix rehearsals with real traffic", "leave the rehearsals out", ({ rehearsal }) =>
    rehearsal ? "rehearsal" : "real",
  );

  const substances = new Map(runs.map((run) => [run, substanceOf(run)]));
  const versions = [...new Set(substances.values())];
  const edited = disagreement(runs, (run) => `version ${versions.indexOf(substances.get(run) as string) + 1}`);
  if (edited) {
    const fact = `the checklist changed between the runs: ${edited}`;
    if (!allowChanged) {
      throw new UserError(
        `${fact}; compare their as-used folders, then judge the earlier inputs again or add --allow-changed-checklist`,
      );
    }
    warnings.add(`${fact}; each step keeps the verdict that its own run's version gave`);
  }

  const named = runs.filter(({ result }) => result.firm.name);
  const firms = disagreement(named, ({ result }) => result.firm.name as string);
  if (firms) warnings.add(`the runs name different firms: ${firms}`);
  const chosen = runs.flatMap(({ result }) => result.settings.filter(({ origin }) => origin !== "default"));
  for (const name of new Set(chosen.map((setting) => setting.name))) {
    const values = disagreement(
      runs,
      ({ result }) => result.settings.find((each) => each.name === name)?.value ?? "unset",
    );
    if (values) warnings.add(`the runs differ in the setting ${name}: ${values}`);
  }
}
