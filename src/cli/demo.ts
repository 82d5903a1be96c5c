import { join } from "node:path";
import { makeFolder } from "../base/files.js";
import { checkFolder, defaultFolder } from "../report/folder.js";
import { prepare } from "../run/prepare.js";
import { Rehearsal } from "../simulate/rehearsal.js";
import { writeRehearsal } from "../simulate/write.js";
import { judgeAndReport, type OutputOptions } from "./judging.js";

const CHECKLIST = "opra-failover-2026";

/** Writes a rehearsal into the run's folder, where it stays for Wireshark and `decode`, and judges it like any capture. */
export async function demonstrate(
  options: OutputOptions & { out?: string; site?: string; fault?: string },
): Promise<void> {
  const rehearsal = await Rehearsal.of({ checklist: CHECKLIST, site: options.site, fault: options.fault });
  const folder = options.out ?? defaultFolder("demo");
  await checkFolder(folder, options.overwrite);
  await makeFolder(folder);
  const capture = join(folder, "rehearsal.pcapng");
  await judgeAndReport(await prepare(await writeRehearsal(rehearsal, capture)), [capture], folder, options);
}
