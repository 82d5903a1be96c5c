import { join } from "node:path";
import { printable } from "../base/words.js";
import { checkFolder, renderJson, SHEET, writeFolder } from "../report/folder.js";
import { screenOf } from "../report/screen.js";
import { renderResult } from "../report/terminal.js";
import { loadLayout } from "../report/workbook/layout.js";
import type { Prepared } from "../run/prepare.js";
import { judgeInputs } from "../run/session.js";
import { EXIT } from "./exit.js";
import { print } from "./output.js";
import { withProgress } from "./progress.js";

export interface OutputOptions {
  overwrite: boolean;
  verbose: boolean;
  json: boolean;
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
  const result = await withProgress("Reading", (report) => judgeInputs(prepared, inputs, report));
  // The verdicts are shown even if they cannot be saved: a pipe cannot be read twice.
  if (!options.json) print(renderResult(result, screenOf(process.stdout), options.verbose));
  await checkFolder(folder, options.overwrite);
  await writeFolder(folder, result, layout);
  if (options.json) process.stdout.write(renderJson(result));
  else print(`Answer sheet: ${printable(join(folder, SHEET))}`);
  process.exitCode = EXIT[result.verdict];
}
