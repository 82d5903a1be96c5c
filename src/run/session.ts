import { version } from "../base/package.js";
import { isoOf } from "../base/time.js";
import { formatValue, type Value } from "../base/values.js";
import { Warnings } from "../base/warnings.js";
import { type FrameConsumer, type InputSummary, readCaptures } from "../capture/merge.js";
import type { Answers } from "../checklist/answers.js";
import { settingsSetBy, settingValues } from "../checklist/settings.js";
import { Comparer } from "../compare/comparer.js";
import { withHandler } from "../compare/verdicts.js";
import { Journal } from "../judge/journal.js";
import { Judge } from "../judge/judge.js";
import { overallVerdict, type Result, totalsOf } from "../judge/result.js";
import type { Moment } from "../net/stream.js";
import type { Event } from "../protocols/events.js";
import type { Context, Observer, Tables } from "../protocols/protocol.js";
import { recorderFor } from "../timeline/index.js";
import type { Recorder } from "../timeline/recorder.js";
import { fillDrafts } from "./drafts.js";
import { Exhibits } from "./exhibits.js";
import type { Hashing } from "./hashing.js";
import type { Prepared } from "./prepare.js";
import { Traffic } from "./traffic.js";

/** One checklist being judged: frames go in at `traffic`, and a result comes out. */
export class Session {
  readonly traffic: Traffic;
  readonly context: Context;
  readonly observer: Observer;
  /** A protocol that reviews its record gets a new one for each result. */
  judge: Judge;
  readonly exhibits: Exhibits;
  /** Kept by a share. */
  readonly journal: Journal | undefined;
  private readonly comparer: Comparer;
  private readonly recorder: Recorder | undefined;
  private readonly settings: Record<string, Value | undefined>;
  private tables: Tables = {};
  private last: Moment | undefined;
  private ended = false;

  /** `onEvent` is told of each event as it is sent, which may be some seconds before it is judged. */
  constructor(
    readonly prepared: Prepared,
    onEvent?: (event: Event) => void,
  ) {
    const { checklist, site, warnings } = prepared;
    this.settings = { ...settingValues(checklist.settings) };
    this.exhibits = new Exhibits(checklist.protocol, site?.addresses);
    this.comparer = new Comparer(prepared.handed, site?.addresses ?? {});
    this.recorder = recorderFor(checklist.protocolId, checklist.protocol.events);
    this.judge = this.newJudge();
    this.judge.onArrival = onEvent;
    const share = prepared.share && { lines: prepared.share, others: [] };
    this.journal = share && new Journal(this.judge);
    this.context = {
      settings: this.settings,
      addresses: site?.addresses ?? {},
      warnings,
      loaded: prepared.resources,
      share,
    };
    this.observer = checklist.protocol.observe(this.context, this.journal ?? this.judge);
    const listeners = [this.comparer, this.exhibits, this.recorder].flatMap((each) => each?.receivers ?? []);
    this.traffic = new Traffic([...listeners, this.observer], warnings);
  }

  /** Reads the inputs to their end. */
  async read(paths: readonly string[], pause?: FrameConsumer["pause"], hashing?: Hashing): Promise<InputSummary[]> {
    const { traffic } = this;
    const { checklist, warnings } = this.prepared;
    await this.exhibits.expect(paths);
    return readCaptures(
      paths,
      {
        frame: (frame) => traffic.frame(frame),
        skim: (records) => traffic.skim(records),
        skimAbreast: traffic.skims ? (inputs) => traffic.skimAbreast(inputs) : undefined,
        begin: (input, layout) => hashing?.begin(input, () => layout && traffic.sieve(layout)),
        note: (frame) => traffic.note(frame),
        logs: checklist.protocol.logs?.(),
        pause,
      },
      warnings,
    );
  }

  /** The input has ended. */
  finish(inputs: InputSummary[]): Result {
    this.ended = true;
    this.last = this.traffic.finish();
    this.tables = this.observer.finish(this.last);
    this.comparer.finish(this.last?.time ?? 0);
    this.judge.advance(Infinity);
    return this.result(inputs, this.prepared.answers);
  }

  /** The result as things stand. It may be asked for again, with more answers. */
  result(inputs: InputSummary[], answers: Answers): Result {
    const { checklist, omitted, site } = this.prepared;
    const { id, title, source = null, protocolId, date = null, zone, role = null, sections } = checklist;
    const warnings = new Warnings();
    for (const [name, value] of settingsSetBy(answers, this.prepared.allSteps, checklist.settings))
      this.settings[name] = value;
    if (this.observer.review) {
      this.judge = this.newJudge();
      this.tables = this.observer.review(this.judge, warnings);
      this.judge.advance(Infinity);
    }
    const { tables, last } = this;
    const listened = Math.min(this.traffic.listened, this.judge.reached);
    this.judge.coverage.listened = listened;
    // Where silence is normal, any frame shows that the capture was still running.
    if (checklist.protocol.longestSilence === Infinity) this.judge.coverage.extendTo(last?.time ?? listened);
    this.judge.foresee(this.ended ? [] : (this.observer.overdue?.() ?? []));
    this.judge.coverage.unsettled = this.ended ? [] : (this.observer.unsettled?.() ?? []);
    const steps = this.judge.results(answers, warnings);
    // They hold for this result only. Left in place, they would turn a later failure into a doubt for good.
    this.judge.coverage.unsettled = [];
    const mismatch = this.describeMismatch(inputs);
    const onWire: Omit<Result, "drafts"> = {
      format: 1,
      certsheet: version(),
      judgedAt: isoOf(Date.now()),
      checklist: { id, title, source, protocol: protocolId, date, zone: zone.name, role, sections, omitted },
      verdict: overallVerdict(steps),
      rehearsal: inputs.some((input) => input.simulated),
      totals: totalsOf(steps),
      warnings: [...(mismatch ? [mismatch] : []), ...this.prepared.warnings.list(), ...warnings.list()],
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
      timeline: this.recorder?.lanes(tables) ?? [],
      share: this.context.share,
    };
    const result = withHandler(onWire, checklist.steps, this.comparer.results(tables));
    return { ...result, drafts: fillDrafts(checklist.drafts, result) };
  }

  /** Whether the input has had any of the protocol's traffic. */
  get heard(): boolean {
    return this.judge.coverage.span !== undefined;
  }

  private newJudge(): Judge {
    const judge = new Judge(this.prepared.checklist);
    if (this.recorder) judge.watchers.push(this.recorder.watcher());
    return judge;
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
