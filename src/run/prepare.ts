import { Warnings } from "../base/warnings.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import { type Answers, answersFrom } from "../checklist/answers.js";
import { compile } from "../checklist/compile.js";
import { loadChecklist } from "../checklist/load.js";
import type { Checklist, Step } from "../checklist/model.js";
import { type Selection, select } from "../checklist/select.js";
import { settingValues } from "../checklist/settings.js";
import { loadSite, type Site } from "../checklist/site.js";
import { type Handed, type HandlerOptions, loadExports } from "../compare/exports.js";
import { windowOf } from "../judge/step-result.js";
import { ANSWERS_FILE, type AsUsed, CHECKLIST_FILE, LAYOUT_FILE, type StepOutline } from "../report/as-used.js";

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
  /** The handler's exports. */
  handed: Handed[];
  layoutFile: YamlFile;
  /** The files as they were read, for the run's folder. */
  used: AsUsed;
}

/** Reads and checks every file that the user typed, so that a mistake shows before any capture is read. */
export async function prepare(options: RunOptions & HandlerOptions): Promise<Prepared> {
  const warnings = new Warnings();
  const loaded = await loadChecklist(options.checklist);
  const site = options.site === undefined ? undefined : await loadSite(options.site);
  const whole = await compile(
    loaded,
    { date: options.date, role: options.role, set: options.set, section: options.section, site },
    warnings,
  );
  const answersFile = options.answers === undefined ? undefined : await YamlFile.read(options.answers);
  const answers = answersFile ? answersFrom(answersFile, whole.steps) : new Map();
  const checklist = select(whole, options);
  const resources = await whole.protocol.load?.(settingValues(whole.settings));
  const handed = await loadExports(options, whole.protocolId);
  const omitted = whole.steps.filter((step) => !checklist.steps.includes(step)).map(({ id }) => id);
  const layoutFile = await YamlFile.read(whole.layout);
  const texts = new Map([[CHECKLIST_FILE, loaded.spot.file.text]]);
  for (const [index, { spot }] of loaded.libraries.entries()) texts.set(`include-${index + 1}.yaml`, spot.file.text);
  texts.set(LAYOUT_FILE, layoutFile.text);
  if (answersFile) texts.set(ANSWERS_FILE, answersFile.text);
  const used = { texts, steps: whole.steps.map(outlineOf), drafts: whole.drafts, runs: [] };
  return { checklist, omitted, allSteps: whole.steps, site, answers, warnings, resources, handed, layoutFile, used };
}

function outlineOf(step: Step): StepOutline {
  const { id, title, applies, boxes, instead = null, section = null } = step;
  const { actionBy = null, description = null, expected = null, reading = null } = step;
  return {
    id,
    title,
    section,
    applies,
    instead,
    window: windowOf(step),
    actionBy,
    description,
    expected,
    reading,
    boxes,
    checks: step.checks.map((check) => check.id),
  };
}
