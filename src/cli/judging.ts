import { join } from "node:path";
import { UserError } from "../base/errors.js";
import { makeFolder } from "../base/files.js";
import { printable } from "../base/words.js";
import { checkFolder, renderJson, SHEET, writeFolder } from "../report/folder.js";
import { screenOf } from "../report/screen.js";
import { renderResult } from "../report/terminal.js";
import { loadLayout } from "../report/workbook/layout.js";
import type { Prepared } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { ANSWERS, AnswerBook, askPending, requireTerminal } from "./asking.js";
import { EXIT } from "./exit.js";
import { print } from "./output.js";
import { withProgress } from "./progress.js";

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
  const layout = await loadLayout(checklist.layout, checklist.protocol);
  await checkFolder(folder, options.overwrite);
  if (options.ask) requireTerminal();
  const session = new Session(prepared);
  const read = await withProgress("Reading", (report) => session.read(inputs, report));
  let result = session.finish(read);
  // Where any text file may be a log, an input with nothing in it is more likely a wrong file than a quiet one.
  if (checklist.protocol.logs && !session.heard) throw new UserError(result.warnings.join("; "));
  if (options.ask) {
    await makeFolder(folder);
    const book = new AnswerBook(join(folder, ANSWERS), prepared.allSteps, prepared.answers);
    result = await askPending(result, book, (answers) => session.result(read, answers));
  }
  // The verdicts are shown even if they cannot be saved: a pipe cannot be read twice.
  if (!options.json) print(renderResult(result, screenOf(process.stdout), options.verbose));
  await checkFolder(folder, options.overwrite);
  await writeFolder(folder, result, layout);
  if (options.json) process.stdout.write(renderJson(result));
  else
    for (const name of [SHEET, ...Object.keys(result.drafts)])
      print(`${name === SHEET ? "Answer sheet" : "Draft"}: ${printable(join(folder, name))}`);
  process.exitCode = EXIT[result.verdict];
}
