import { join } from "node:path";
import { makeFolder } from "../base/files.js";
import { printable } from "../base/words.js";
import { overallVerdict, type Result } from "../judge/result.js";
import { checkFolder, defaultFolder, SHEET, writeFolder } from "../report/folder.js";
import { screenOf } from "../report/screen.js";
import { renderResult } from "../report/terminal.js";
import { layoutFrom } from "../report/workbook/layout.js";
import { judgeInputs } from "../run/judge-inputs.js";
import { type Prepared, prepare } from "../run/prepare.js";
import { Session } from "../run/session.js";
import { faultsOf, isCalled } from "../simulate/faults.js";
import { loadSimulator } from "../simulate/registry.js";
import { Rehearsal } from "../simulate/rehearsal.js";
import { writeRehearsal } from "../simulate/write.js";
import { EXIT } from "./exit.js";
import { judgeAndReport, type OutputOptions } from "./judging.js";
import { print, printJson } from "./output.js";

const CHECKLISTS = ["opra-failover-2026", "hkex-mmdh", "nyse-ccg-failure-recovery"] as const;
/** It stays in the run's folder, for Wireshark and `decode`. */
const CAPTURE = "rehearsal.pcapng";

interface DemoOptions extends OutputOptions {
  checklist?: string;
  out?: string;
  site?: string;
  fault?: string;
}

/** Writes a rehearsal of each exchange, or of one checklist, and judges it like any capture. */
export async function demonstrate(options: DemoOptions): Promise<void> {
  const { site, fault, overwrite } = options;
  const root = options.out ?? defaultFolder("demo");
  const written = async (checklist: string, folder: string): Promise<Prepared> => {
    const rehearsal = await Rehearsal.of({ checklist, site, fault });
    await checkFolder(folder, overwrite);
    await makeFolder(folder);
    return prepare(await writeRehearsal(rehearsal, join(folder, CAPTURE), overwrite));
  };
  const only = options.checklist ?? (fault === undefined ? undefined : await ownerOf(fault));
  if (only !== undefined) return judgeAndReport(await written(only, root), [join(root, CAPTURE)], root, options);

  for (const id of CHECKLISTS) await checkFolder(join(root, id), overwrite);
  const runs: (Result & { folder: string })[] = [];
  for (const id of CHECKLISTS) {
    const folder = join(root, id);
    const session = new Session(await written(id, folder));
    const { layoutFile, checklist } = session.prepared;
    const { result, used } = await judgeInputs(session, [join(folder, CAPTURE)]);
    if (!options.json) print(`${renderResult(result, screenOf(process.stdout), options.verbose)}\n`);
    await writeFolder(folder, result, layoutFrom(layoutFile, checklist.protocol.tables), used);
    runs.push({ folder, ...result });
  }
  const verdict = overallVerdict(runs.flatMap(({ steps }) => steps));
  if (options.json) printJson({ verdict, runs });
  else for (const { folder } of runs) print(`Answer sheet: ${printable(join(folder, SHEET))}`);
  process.exitCode = EXIT[verdict];
}

/** The first checklist that has the fault. If none has, the first of all, whose rehearsal will say so. */
async function ownerOf(fault: string): Promise<string> {
  for (const id of CHECKLISTS) {
    const { checklist } = await prepare({ checklist: id });
    if (faultsOf(await loadSimulator(checklist), checklist).some((each) => isCalled(each, fault))) return id;
  }
  return CHECKLISTS[0];
}
