import { Warnings } from "../base/warnings.js";
import { type FrameConsumer, readCaptures } from "../capture/merge.js";
import { declaredSettings, settingValues } from "../checklist/settings.js";
import { loadSite } from "../checklist/site.js";
import { Comparer } from "../compare/comparer.js";
import { type HandlerOptions, loadExports } from "../compare/exports.js";
import type { Comparison } from "../compare/model.js";
import { NO_SINK } from "../protocols/events.js";
import { fix } from "../protocols/fix/index.js";
import { Traffic } from "./traffic.js";

/** What `compare --json` prints. */
export interface CompareResult {
  verdict: Comparison["verdict"];
  exports: Comparison[];
  warnings: string[];
}

/** Reads the inputs once, and holds each of the handler's exports against them. */
export async function compareInputs(
  inputs: readonly string[],
  options: HandlerOptions & { site?: string },
  pause?: FrameConsumer["pause"],
): Promise<CompareResult> {
  const warnings = new Warnings();
  const addresses = (options.site === undefined ? undefined : await loadSite(options.site))?.addresses ?? {};
  const handed = await loadExports(options);
  const comparer = new Comparer(handed, addresses, warnings);
  const settings = settingValues(declaredSettings(fix, []));
  const orders = handed.some(({ readings }) => readings.some(({ kind }) => kind === "orders"))
    ? fix.observe({ settings, addresses, warnings }, NO_SINK)
    : undefined;
  const traffic = new Traffic([...comparer.receivers, ...(orders ? [orders] : [])], warnings);
  await readCaptures(inputs, { frame: (frame) => traffic.frame(frame), logs: orders && fix.logs?.(), pause }, warnings);
  const last = traffic.finish();
  orders?.finish(last);
  comparer.finish(last?.time ?? 0);
  const exports = comparer.results(orders?.review?.(NO_SINK, warnings) ?? {}).map(({ comparison }) => comparison);
  const verdict = (["fail", "incomplete"] as const).find((each) => exports.some((one) => one.verdict === each));
  return { verdict: verdict ?? (exports.length > 0 ? "pass" : "incomplete"), exports, warnings: warnings.list() };
}
