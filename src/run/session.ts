import { version } from "../base/package.js";
import { isoTime, timestampOf } from "../base/time.js";
import { formatValue } from "../base/values.js";
import { type FrameConsumer, type InputSummary, readCaptures } from "../capture/merge.js";
import { settingValues } from "../checklist/settings.js";
import { Judge } from "../judge/judge.js";
import { overallVerdict, type Result, totalsOf } from "../judge/result.js";
import type { Observer } from "../protocols/protocol.js";
import type { Prepared } from "./prepare.js";
import { Traffic } from "./traffic.js";

/** One checklist being judged: frames go in at `traffic`, and a result comes out. */
export class Session {
  readonly traffic: Traffic;
  private readonly judge: Judge;
  private readonly observer: Observer;

  constructor(private readonly prepared: Prepared) {
    const { checklist, site, warnings } = prepared;
    const context = { settings: settingValues(checklist.settings), addresses: site?.addresses ?? {}, warnings };
    this.judge = new Judge(checklist);
    this.observer = checklist.protocol.observe(context, this.judge);
    this.traffic = new Traffic([this.observer], warnings);
  }

  finish(inputs: InputSummary[]): Result {
    const { checklist, omitted, site, answers, warnings } = this.prepared;
    const { id, title, source = null, protocolId, date = null, zone, role = null, sections } = checklist;
    const last = this.traffic.finish();
    const tables = this.observer.finish(last);
    this.judge.advance(Infinity);
    // Where silence is normal, any frame shows that the capture was still running.
    if (last && checklist.protocol.longestSilence === Infinity) this.judge.coverage.extendTo(last.time);
    const steps = this.judge.results(answers, warnings);
    const mismatch = this.describeMismatch(inputs);
    return {
      format: 1,
      certsheet: version(),
      judgedAt: isoTime(timestampOf(Date.now())),
      checklist: { id, title, source, protocol: protocolId, date, zone: zone.name, role, sections, omitted },
      verdict: overallVerdict(steps),
      rehearsal: inputs.some((input) => input.simulated),
      totals: totalsOf(steps),
      warnings: [...(mismatch ? [mismatch] : []), ...warnings.list()],
      firm: site?.firm ?? {},
      settings: [...checklist.settings].map(([name, { value, type, origin }]) => ({
        name,
        value: value === undefined ? null : formatValue(value, type),
        origin,
      })),
      inputs,
      skipped: this.traffic.census.counts(),
      steps,
      tables,
    };
  }

  /** Says what the input does hold, if it has nothing for this checklist. */
  private describeMismatch(inputs: readonly InputSummary[]): string | undefined {
    const { protocol, zone, steps, date } = this.prepared.checklist;
    const { span } = this.judge.coverage;
    if (!span) {
      const times = inputs.flatMap(({ from, to }) => (from && to ? [from, to] : [])).sort();
      const when = times.length > 0 ? `, ${zone.span(times[0] as string, times.at(-1) as string)}` : "";
      const others = Object.keys(this.traffic.census.counts()).length > 0 || times.length === 0;
      return `the input has no ${protocol.name} traffic to judge${others ? `; it holds ${this.traffic.census.describe()}` : ""}${when}`;
    }
    const from = Math.min(...steps.map(({ window }) => window.from));
    const to = Math.max(...steps.map(({ window }) => window.to));
    if (span.to >= from && span.from < to) return undefined;
    const day = zone.date(span.to);
    const script = Number.isFinite(to) ? zone.span(from, to) : `from ${zone.full(from)}`;
    const advice = day === date ? "" : `; if the test was on that day, add --date ${day}`;
    return `the input's ${protocol.name} traffic runs ${zone.span(span.from, span.to)}, but the steps run ${script}${advice}`;
  }
}

export async function judgeInputs(
  prepared: Prepared,
  inputs: readonly string[],
  pause?: FrameConsumer["pause"],
): Promise<Result> {
  const session = new Session(prepared);
  const { traffic } = session;
  return session.finish(
    await readCaptures(inputs, { frame: (frame) => traffic.frame(frame), pause }, prepared.warnings),
  );
}
