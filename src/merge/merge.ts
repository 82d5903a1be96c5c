import { version } from "../base/package.js";
import { isoOf } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import { listed } from "../base/words.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import { overallVerdict, type Result, type StepResult, totalsOf } from "../judge/result.js";
import type { Row, Tables } from "../protocols/protocol.js";
import { loadProtocol, type ProtocolId } from "../protocols/registry.js";
import { ANSWERS_FILE, AS_USED, LAYOUT_FILE, type NamedRun, type StoredRun } from "../report/as-used.js";
import { type Layout, layoutFrom, type SheetLayout } from "../report/workbook/layout.js";
import { runsBehind, stepsIn } from "../report/workbook/rows.js";
import { fillDrafts } from "../run/drafts.js";
import { joinShares } from "./shares.js";
import { checkAlike, readSources, spanOf } from "./sources.js";
import { addedSteps, mergeSteps } from "./steps.js";

export interface MergeOptions {
  allowChangedChecklist?: boolean;
}

/** One run from the runs in these folders. It holds each of them whole, so that it can be merged again. */
export async function merge(
  folders: readonly string[],
  options: MergeOptions = {},
): Promise<StoredRun & { layout: Layout }> {
  const warnings = new Warnings();
  const runs = await readSources(folders, warnings);
  const shared = runs.some(({ result }) => result.share);
  if (!shared) checkAlike(runs, options.allowChangedChecklist ?? false, warnings);
  const newest = runs.reduce((a, b) => (b.result.judgedAt >= a.result.judgedAt ? b : a));
  const { used } = newest;
  const { checklist, rehearsal } = newest.result;
  const layoutFile = new YamlFile(`${newest.name}/${AS_USED}/${LAYOUT_FILE}`, used.texts.get(LAYOUT_FILE) ?? "");
  const layout = layoutFrom(layoutFile, (await loadProtocol(checklist.protocol as ProtocolId)).tables);
  if (shared) return { ...(await joinShares(runs, warnings)), layout };

  const steps = [...mergeSteps(used.steps, runs, warnings), ...addedSteps(runs)];
  for (const { name, result } of runs) {
    const dropped = result.steps.filter(({ id }) => !steps.some((step) => step.id === id));
    const words = listed(dropped.map(({ id, verdict }) => `${id} (${verdict})`));
    if (words) warnings.add(`left out of run ${name}, as the newest checklist has no such step: ${words}`);
  }
  const inBook = runs.filter(({ name }) => steps.some(({ run }) => run === name));
  const skipped: Result["skipped"] = {};
  for (const [kind, count] of runs.flatMap(({ result }) => Object.entries(result.skipped)))
    skipped[kind] = (skipped[kind] ?? 0) + count;

  const merged: Omit<Result, "drafts"> = {
    format: 1,
    certsheet: version(),
    judgedAt: isoOf(Date.now()),
    checklist: {
      ...checklist,
      date: runs.every(({ result }) => result.checklist.date === checklist.date) ? checklist.date : null,
      omitted: [],
    },
    verdict: overallVerdict(steps),
    rehearsal,
    totals: totalsOf(steps),
    warnings: [
      ...warnings.list(),
      ...inBook.flatMap(({ name, result }) => result.warnings.map((warning) => `run ${name}: ${warning}`)),
    ],
    firm: Object.assign({}, ...runs.map(({ result }) => result.firm)),
    settings: mergeSettings(inBook),
    runs: runs.map(({ name, result }) => {
      const { certsheet, judgedAt, verdict, totals } = result;
      const supplied = steps.filter(({ run }) => run === name).map(({ id }) => id);
      return { name, ...spanOf(result), judgedAt, certsheet, verdict, totals, steps: supplied };
    }),
    inputs: runs.flatMap(({ name, result }) => result.inputs.map((input) => ({ ...input, run: name }))),
    skipped,
    steps,
    tables: mergeTables(runs, steps, layout),
  };
  const own: Result = { ...merged, drafts: fillDrafts(used.drafts, merged) };
  const texts = new Map([...used.texts].filter(([name]) => name !== ANSWERS_FILE));
  return { result: { ...own, ...otherKeys(runs, own) }, used: { ...used, texts, runs }, layout };
}

/** A setting that the runs agree on comes once; any other comes for each run. */
function mergeSettings(runs: readonly NamedRun[]): Result["settings"] {
  const all = runs.flatMap(({ name, result }) => result.settings.map((setting) => ({ setting, run: name })));
  return [...new Set(all.map(({ setting }) => setting.name))].flatMap((name) => {
    const same = all.filter(({ setting }) => setting.name === name);
    const agreed = new Set(same.map(({ setting }) => `${setting.origin} ${setting.value}`)).size === 1;
    return agreed
      ? same.slice(0, 1).map(({ setting }) => setting)
      : same.map(({ setting, run }) => ({ ...setting, run }));
  });
}

/** A table has the rows of the runs whose steps it backs, each with the name of its run. */
function mergeTables(runs: readonly NamedRun[], steps: readonly StepResult[], layout: Layout): Tables {
  const names = new Set(runs.flatMap(({ result }) => Object.keys(result.tables)));
  return Object.fromEntries(
    [...names].map((table) => {
      const sheets = layout.sheets.filter(({ rows }) => rows === table);
      const behind = (sheets.length > 0 ? sheets : [{}]).flatMap((sheet) => runsBehind(steps, sheet));
      const dated = sheets.find((sheet) => sheet.at);
      const rowsOf = (run: NamedRun): Row[] =>
        (run.result.tables[table] ?? [])
          .filter((row) => !dated || !isReplaced(row, dated, run, steps))
          .map((row) => ({ ...row, run: run.name }));
      return [table, runs.filter(({ name }) => behind.includes(name)).flatMap(rowsOf)];
    }),
  );
}

/** Whether a row belongs to a step that another run supplies. Where windows nest, it belongs to the narrowest. */
function isReplaced(row: Row, sheet: SheetLayout, { name, result }: NamedRun, steps: readonly StepResult[]): boolean {
  const time = String(row[sheet.at ?? ""]);
  const around = stepsIn(result.steps, sheet).flatMap(({ id, window }) =>
    window?.to && window.from <= time && time < window.to
      ? { length: Date.parse(window.to) - Date.parse(window.from), taken: steps.find((step) => step.id === id) }
      : [],
  );
  const least = Math.min(...around.map(({ length }) => length));
  const backs = ({ length, taken }: (typeof around)[number]): boolean =>
    taken?.run === name && (length === least || taken.verdict === "fail");
  return around.length > 0 && !around.some(backs);
}

/** Keys that merging has no rule for. Lists are joined, each entry with its run; otherwise the last run's value stands. */
function otherKeys(runs: readonly NamedRun[], own: Result): Record<string, unknown> {
  const others = new Map<string, unknown>();
  for (const { name, result } of runs) {
    for (const [key, value] of Object.entries(result).filter(([each]) => !(each in own))) {
      const before = others.get(key);
      const named = (entry: unknown): unknown =>
        typeof entry === "object" && entry !== null && !Array.isArray(entry) ? { ...entry, run: name } : entry;
      others.set(
        key,
        Array.isArray(value)
          ? [...(Array.isArray(before) ? before : []), ...value.map(named)]
          : (value ?? before ?? null),
      );
    }
  }
  return Object.fromEntries(others);
}
