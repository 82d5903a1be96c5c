import { Warnings } from "../base/warnings.js";
import { type Answers, loadAnswers } from "../checklist/answers.js";
import { compile } from "../checklist/compile.js";
import { loadChecklist } from "../checklist/load.js";
import type { Checklist, Step } from "../checklist/model.js";
import { type Selection, select } from "../checklist/select.js";
import { settingValues } from "../checklist/settings.js";
import { loadSite, type Site } from "../checklist/site.js";

export interface RunOptions extends Selection {
  /** A built-in id, or the path of a YAML file. */
  checklist: string;
  /** Paths of a site file and an answers file. */
  site?: string;
  answers?: string;
  /** NAME=VALUE. */
  set?: readonly string[];
  role?: string;
  date?: string;
}

/** All that a run needs but its inputs. */
export interface Prepared {
  checklist: Checklist;
  /** The ids of the steps that were not chosen. */
  omitted: string[];
  /** With those. */
  allSteps: readonly Step[];
  site: Site | undefined;
  answers: Answers;
  warnings: Warnings;
  /** What the protocol read from the files that its settings name. */
  resources: unknown;
}

/** Reads and checks every file that the user typed, so that a mistake shows before any capture is read. */
export async function prepare(options: RunOptions): Promise<Prepared> {
  const warnings = new Warnings();
  const loaded = await loadChecklist(options.checklist);
  const site = options.site === undefined ? undefined : await loadSite(options.site);
  const whole = await compile(
    loaded,
    { date: options.date, role: options.role, set: options.set, section: options.section, site },
    warnings,
  );
  const answers = options.answers === undefined ? new Map() : await loadAnswers(options.answers, whole.steps);
  const checklist = select(whole, options);
  const resources = await whole.protocol.load?.(settingValues(whole.settings));
  const omitted = whole.steps.filter((step) => !checklist.steps.includes(step)).map(({ id }) => id);
  return { checklist, omitted, allSteps: whole.steps, site, answers, warnings, resources };
}
