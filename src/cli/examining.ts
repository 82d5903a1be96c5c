import { examine } from "../doctor/doctor.js";
import { readHost } from "../doctor/host.js";
import { renderDiagnosis } from "../doctor/render.js";
import { screenOf } from "../report/screen.js";
import { prepare, type RunOptions } from "../run/prepare.js";
import { EXIT } from "./exit.js";
import { print, printJson } from "./output.js";
import { withProgress } from "./progress.js";

const CODES = { ready: EXIT.pass, "not-ready": EXIT.fail, unsure: EXIT.incomplete } as const;

/** Examines the set-up, prints the findings and sets the exit code. */
export async function examineAndReport(
  options: RunOptions & { interface?: string; out?: string; json: boolean },
  inputs: readonly string[],
): Promise<void> {
  const prepared = await prepare(options);
  const host = readHost(options.out ?? ".", options.interface);
  const diagnosis = await (inputs.length > 0
    ? withProgress("Reading", (report) => examine(prepared, inputs, host, report))
    : examine(prepared, inputs, host));
  if (options.json) printJson(diagnosis);
  else print(renderDiagnosis(diagnosis, screenOf(process.stdout)));
  process.exitCode = CODES[diagnosis.status];
}
