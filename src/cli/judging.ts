import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { UserError } from "../base/errors.js";
import { freeName, makeFolder } from "../base/files.js";
import { printable } from "../base/words.js";
import { ANSWERS_FILE, renderJson, type StoredRun } from "../report/as-used.js";
import { checkFolder, REPORT, SHEET, writeFolder } from "../report/folder.js";
import { screenOf } from "../report/screen.js";
import { renderResult } from "../report/terminal.js";
import { type Layout, layoutFrom } from "../report/workbook/layout.js";
import { judgeInputs } from "../run/judge-inputs.js";
import type { Prepared } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { ANSWERS, AnswerBook, askPending, requireTerminal } from "./asking.js";
import { EXIT } from "./exit.js";
import { print } from "./output.js";
import { withProgress } from "./progress.js";
import { endThrift } from "./thrift.js";

export interface OutputOptions {
  overwrite: boolean;
  verbose: boolean;
  json: boolean;
  ask?: boolean;
}

/** Judges the inputs, writes the run's folder, prints the result and sets the exit code. */
export async function judgeAndReport(
  prepared: Prepared,
  inputs: readonly string[],
  folder: string,
  options: OutputOptions,
): Promise<void> {
  const { checklist } = prepared;
  const layout = layoutFrom(prepared.layoutFile, checklist.protocol.tables);
  await checkFolder(folder, options.overwrite);
  if (options.ask) requireTerminal();
  const session = new Session(prepared);
  if (!session.traffic.skims) endThrift();
  const run = await withProgress("Reading", (report) => judgeInputs(session, inputs, report));
  await report(options.ask ? await ask(session, run, folder) : run, layout, folder, options);
}

async function ask(session: Session, run: StoredRun, folder: string): Promise<StoredRun> {
  await makeFolder(folder);
  const { allSteps, answers } = session.prepared;
  const book = new AnswerBook(join(folder, ANSWERS), allSteps, answers);
  const result = await askPending(run.result, book, (given) => session.result(run.result.inputs, given));
  if (result === run.result) return run;
  await session.exhibits.addTo(result);
  return { result, used: { ...run.used, texts: new Map(run.used.texts).set(ANSWERS_FILE, book.text) } };
}

/** Writes a run's folder, prints its result and sets the exit code. */
export async function report(
  run: StoredRun,
  layout: Layout,
  folder: string,
  options: OutputOptions,
  printJson = (): unknown => process.stdout.write(renderJson(run.result)),
): Promise<void> {
  const { result } = run;
  if (!options.json) print(renderResult(result, screenOf(process.stdout), options.verbose));
  await save(run, layout, folder, options.overwrite);
  if (options.json) printJson();
  else
    for (const name of [SHEET, REPORT, ...Object.keys(result.drafts)])
      print(
        `${name === SHEET ? "Answer sheet" : name === REPORT ? "Report" : "Draft"}: ${printable(join(folder, name))}`,
      );
  process.exitCode = EXIT[result.verdict];
}

/** A pipe cannot be read twice, so a run that its folder cannot take is saved beside it, or among the temporary files. */
async function save({ result, used }: StoredRun, layout: Layout, folder: string, overwrite: boolean): Promise<void> {
  try {
    await checkFolder(folder, overwrite);
    await writeFolder(folder, result, layout, used);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const whole = resolve(folder);
    for (const stem of [whole, join(tmpdir(), `certsheet-${process.pid}-${basename(whole)}`)]) {
      const spare = freeName(`${stem}-saved`);
      const saved = await writeFolder(spare, result, layout, used).then(
        () => true,
        () => false,
      );
      if (saved) throw new UserError(`${error.message}\nNothing is lost: this run was saved in ${spare}`);
    }
    throw error;
  }
}
