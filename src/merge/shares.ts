import { UserError } from "../base/errors.js";
import { version } from "../base/package.js";
import { formatNumbers } from "../base/ranges.js";
import { isoOf } from "../base/time.js";
import type { Warnings } from "../base/warnings.js";
import { conform } from "../base/yaml/shape.js";
import { Spot, YamlFile } from "../base/yaml/yaml-file.js";
import { answersFrom } from "../checklist/answers.js";
import { compile } from "../checklist/compile.js";
import type { Checklist } from "../checklist/model.js";
import { checklistSchema, librarySchema } from "../checklist/schema.js";
import { replayJournals } from "../judge/journal.js";
import { Judge } from "../judge/judge.js";
import { overallVerdict, type Result, totalsOf } from "../judge/result.js";
import { ANSWERS_FILE, CHECKLIST_FILE, JOURNAL_FILE, type NamedRun, type StoredRun } from "../report/as-used.js";
import { fillDrafts } from "../run/drafts.js";
import { describeShare } from "../run/share.js";

/** One run from runs that each judged a share of the lines. Their events are judged afresh, since a check may span lines. */
export async function joinShares(runs: readonly NamedRun[], warnings: Warnings): Promise<StoredRun> {
  const shares = runs.toSorted((a, b) => Number(a.result.share?.lines[0]) - Number(b.result.share?.lines[0]));
  const [first] = shares as [NamedRun];
  const judged = checkShares(shares);
  const whole = await checklistOf(first);
  const checklist = { ...whole, steps: whole.steps.filter(({ id }) => !first.result.checklist.omitted.includes(id)) };

  const judge = new Judge(checklist);
  const journals = shares.map(({ used }) => used.texts.get(JOURNAL_FILE) ?? "");
  replayJournals(journals, checklist.protocol.events, judge);
  const unjudged = new Set(
    shares.flatMap(({ result }) => result.share?.others ?? []).filter((line) => !judged.has(line)),
  );
  if (unjudged.size > 0) {
    const reason = `no share judged ${unjudged.size > 1 ? "lines" : "line"} ${formatNumbers(unjudged)}`;
    warnings.add(reason);
    for (const line of unjudged) judge.require("line", line);
    judge.blind({ from: -Infinity, to: Infinity, scope: {}, reason });
  }
  const said = first.used.texts.get(ANSWERS_FILE);
  const steps = judge.results(
    said === undefined ? new Map() : answersFrom(new YamlFile(ANSWERS_FILE, said), whole.steps),
    warnings,
  );

  const results = shares.map(({ result }) => result);
  const own = results.flatMap((result) =>
    result.warnings.filter((text) => text !== describeShare(result.share?.lines ?? [])),
  );
  const joined: Omit<Result, "drafts"> = {
    ...first.result,
    certsheet: version(),
    judgedAt: isoOf(Date.now()),
    share: undefined,
    verdict: overallVerdict(steps),
    totals: totalsOf(steps),
    warnings: distinct([...warnings.list(), ...own]),
    inputs: distinct(results.flatMap(({ inputs }) => inputs)),
    steps,
    tables: checklist.protocol.joinTables?.(results.map(({ tables }) => tables)) ?? {},
    timeline: distinct(results.flatMap(({ timeline }) => timeline ?? [])),
  };
  const texts = new Map([...first.used.texts].filter(([name]) => name !== JOURNAL_FILE));
  return { result: { ...joined, drafts: fillDrafts(first.used.drafts, joined) }, used: { ...first.used, texts } };
}

function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** Refuses runs that are not shares of one test. Returns the lines that they have between them. */
function checkShares(shares: readonly NamedRun[]): ReadonlySet<number> {
  const termsOf = ({ result: { checklist, settings, rehearsal }, used }: NamedRun): string =>
    JSON.stringify([checklist, settings, rehearsal, [...used.texts].filter(([name]) => name !== JOURNAL_FILE)]);
  const owners = new Map<number, string>();
  const [first] = shares as [NamedRun];
  for (const run of shares) {
    const { name, result } = run;
    if (!result.share || !run.used.texts.has(JOURNAL_FILE))
      throw new UserError(
        `run ${name} is whole, and others are shares from --lines; merge the shares by themselves first`,
      );
    if (termsOf(run) !== termsOf(first))
      throw new UserError(
        `the shares ${first.name} and ${name} differ in their checklist, date, role, steps, settings or answers`,
      );
    const taken = result.share.lines.find((line) => owners.has(line));
    if (taken !== undefined) throw new UserError(`the shares ${owners.get(taken)} and ${name} both have line ${taken}`);
    for (const line of result.share.lines) owners.set(line, name);
  }
  return new Set(owners.keys());
}

/** The checklist as a run had it, from its folder alone. */
function checklistOf({ result, used }: StoredRun): Promise<Checklist> {
  const fileOf = (name: string): YamlFile => new YamlFile(name, used.texts.get(name) ?? "");
  const includes = [...used.texts.keys()].filter((name) => name.startsWith("include-")).map(fileOf);
  const main = fileOf(CHECKLIST_FILE);
  const { date, role } = result.checklist;
  return compile(
    {
      text: { ...conform(main, checklistSchema), layout: undefined },
      spot: new Spot(main),
      libraries: includes.map((file) => ({ text: conform(file, librarySchema), spot: new Spot(file) })),
    },
    {
      date: date ?? undefined,
      role: role ?? undefined,
      set: result.settings.flatMap(({ name, value }) => (value === null ? [] : `${name}=${value}`)),
    },
  );
}
