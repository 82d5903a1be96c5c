import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../base/errors.js";
import { type MergeOptions, merge } from "../merge/merge.js";
import { RESULT } from "../report/as-used.js";
import { checkFolder, defaultFolder } from "../report/folder.js";
import { readResult } from "../run/stored.js";
import { type OutputOptions, report } from "./judging.js";

/** Merges the runs, writes the merged run's folder, prints the result and sets the exit code. */
export async function mergeAndReport(
  folders: readonly string[],
  options: OutputOptions & MergeOptions & { out?: string },
): Promise<void> {
  const { layout, ...run } = await merge(folders, options);
  const folder = options.out ?? defaultFolder(`${run.result.checklist.id}-merged`);
  const earlier = existsSync(join(folder, RESULT)) && (await readResult(folder).catch(() => undefined));
  if (earlier && run.used.runs.some(({ result }) => result.judgedAt === earlier.judgedAt))
    throw new UserError(`${folder} is one of the runs being merged; choose another --out`);
  await checkFolder(folder, options.overwrite);
  await report(run, layout, folder, options);
}
