import { messageOf, UserError } from "../base/errors.js";
import { isoOf, isoTime, type Millis, SECOND } from "../base/time.js";
import type { Answers } from "../checklist/answers.js";
import type { StepResult, Verdict } from "../judge/result.js";
import type { Event } from "../protocols/events.js";
import type { Health } from "../protocols/protocol.js";
import type { Change, News, Standing } from "../report/live.js";
import { reasonOf } from "../report/wording.js";
import type { Watch } from "./watch.js";

/** Judging afresh may take this share of the time. */
const DUTY = 1 / 8;
const MOST_NEWS_A_BEAT = 400;
/** A script with no timetable is over once all is decided, and its connections have been closed for this long. */
const LINGER = 10 * SECOND;

/** How a watch stands, and what has changed. */
export class Board {
  steps: readonly StepResult[] = [];
  health: readonly Health[] = [];
  /** The section that the operator marked last. */
  marked: string | undefined;
  /** Nothing is told while this is set, as when an earlier recording is judged again. */
  muted = false;
  private watch: Watch | undefined;
  private readonly verdicts = new Map<string, Verdict>();
  private troubles = new Map<string, string | undefined>();
  private readonly warned = new Set<string>();
  private news = 0;
  private dueAt = 0;

  constructor(
    public answers: Answers,
    private readonly show: (change: Change) => void,
  ) {}

  attach(watch: Watch): void {
    this.watch = watch;
  }

  readonly tell = (text: string): void => this.change({ type: "notice", text });

  readonly warn = (text: string): void => {
    this.warned.add(text);
    this.show({ type: "warning", time: this.now, text });
  };

  event({ type, fields, place }: Event): void {
    const known = this.watch?.session.prepared.checklist.protocol.events[type];
    if (!known?.news || this.muted || this.news++ >= MOST_NEWS_A_BEAT) return;
    this.show({
      type: "event",
      time: isoTime(place),
      event: type,
      fields,
      text: `${type.replaceAll("-", " ")}: ${known.describe(fields)}`,
    });
  }

  /** Brings it up to date, unless that has been taking too much of the time. */
  refresh(now = false): void {
    const { watch } = this;
    if (this.news > MOST_NEWS_A_BEAT) this.tell(`and ${this.news - MOST_NEWS_A_BEAT} more events`);
    this.news = 0;
    const started = performance.now();
    if (!watch || watch.fault || (started < this.dueAt && !now)) return;
    try {
      this.takeSteps(watch.session.result(watch.inputs(), this.answers).steps);
      this.takeHealth(watch.session.observer.health?.(watch.clock ?? 0) ?? []);
      for (const text of watch.session.prepared.warnings.firsts()) if (!this.warned.has(text)) this.warn(text);
    } catch (error) {
      // A setting may name a session that has yet to log on.
      if (!(error instanceof UserError)) watch.breakDown(error);
      else if (!this.warned.has(messageOf(error))) this.warn(messageOf(error));
    }
    this.dueAt = started + (performance.now() - started) / DUTY;
  }

  takeSteps(steps: readonly StepResult[]): void {
    this.steps = steps;
    for (const step of steps) {
      const { id, title, verdict, answer } = step;
      const before = this.verdicts.get(id) ?? (verdict === "not-applicable" ? verdict : "not-observed");
      this.verdicts.set(id, verdict);
      if (verdict === before) continue;
      this.change({ type: "step", id, title, verdict, answer, text: reasonOf(step) ?? "" });
    }
  }

  get standing(): Standing {
    const { steps, health, watch } = this;
    const clock = watch?.clock;
    const open = steps.filter(({ verdict }) => verdict !== "not-applicable");
    const timed = open.some(({ window }) => window);
    const [current, next] = timed ? byClock(open, clock ?? -Infinity) : byProgress(open, this.marked);
    const alarm = watch?.fault ? "JUDGING HAS STOPPED" : watch?.recorder.broken ? "NOT RECORDING" : undefined;
    return { clock, steps, current, next, health, alarm };
  }

  /** Whether a script with no timetable has nothing more to come. */
  get done(): boolean {
    const { steps, health, watch } = this;
    const decided = steps.every(({ verdict, window }) => verdict !== "not-observed" && !window);
    return decided && health.length > 0 && health.every(({ up }) => !up) && (watch?.quiet ?? 0) >= LINGER;
  }

  private get now(): string | null {
    const clock = this.watch?.clock;
    return clock === undefined ? null : isoOf(clock);
  }

  private change(change: News): void {
    this.show({ ...change, time: this.now });
  }

  private takeHealth(health: readonly Health[]): void {
    const changed = health.filter(({ subject, trouble }) => this.troubles.get(subject) !== trouble);
    this.health = health;
    this.troubles = new Map(health.map(({ subject, trouble }) => [subject, trouble]));
    for (const trouble of new Set(changed.map((each) => each.trouble))) {
      const subjects = changed.filter((each) => each.trouble === trouble).map(({ subject }) => subject);
      this.change({ type: "health", subjects, trouble: trouble ?? null, text: trouble ?? "well again" });
    }
  }
}

type Pair = [current: StepResult | undefined, next: StepResult | undefined];

/** Where windows overlap, the first step that is still undecided, of those that began last. */
function byClock(steps: readonly StepResult[], clock: Millis): Pair {
  const from = ({ window }: StepResult): Millis => (window ? Date.parse(window.from) : Infinity);
  const running = steps.filter((step) => from(step) <= clock && !(Date.parse(step.window?.to ?? "") <= clock));
  const latest = running.filter((step) => from(step) === Math.max(...running.map(from)));
  const current = latest.find(({ verdict }) => verdict === "not-observed") ?? latest.at(-1);
  return [current, steps.find((step, index) => from(step) > clock || (current && index > steps.indexOf(current)))];
}

/** The first undecided step, from the start of the marked section if there is one. */
function byProgress(steps: readonly StepResult[], marked: string | undefined): Pair {
  const rest = steps.slice(
    Math.max(
      0,
      steps.findIndex(({ section }) => section === marked),
    ),
  );
  const [current, next] = rest.filter(({ verdict }) => verdict === "not-observed");
  return [current, next];
}
