import { firstIndex } from "../base/ranges.js";
import type { Millis } from "../base/time.js";
import { inTimeOrder } from "../base/time-order.js";
import type { Scalar } from "../base/values.js";
import type { Warnings } from "../base/warnings.js";
import type { Answers } from "../checklist/answers.js";
import type { Checklist, Step } from "../checklist/model.js";
import type { BlindSpot, Event, EventSink, Fields } from "../protocols/events.js";
import { CheckJudge, type CheckRuling, extentOf } from "./check-judge.js";
import { Coverage } from "./coverage.js";
import { Docket } from "./docket.js";
import type { CheckResult, StepResult } from "./result.js";
import { stepResult } from "./step-result.js";

/** How one type of event is heard, and by which checks. */
interface Hearing {
  late: boolean;
  aside: boolean;
  judges: readonly CheckJudge[];
  /** For its tallies, by the object that holds their fields. */
  dockets: Map<Fields, Docket>;
}

/** Past this, they are all forgotten: the protocol makes a new object for each tally. */
const MOST_DOCKETS = 2000;

/** Holds a checklist against events as they come. It runs on the events' own time and knows no protocol. */
export class Judge implements EventSink {
  readonly coverage: Coverage;
  private readonly judges = new Map<Step, CheckJudge[]>();
  private readonly hearings = new Map<string, Hearing>();
  /** Each is told of every event, in the order in which they are judged. */
  readonly watchers: ((event: Event) => void)[] = [];
  /** Is told of every event as it arrives. */
  onArrival: ((event: Event) => void) | undefined;
  /** Every event before this has been judged, late ones excepted. */
  reached: Millis = -Infinity;
  private queue: Event[] = [];
  private earliest: Millis = Infinity;
  /** How many the checks have met. */
  private triggers = 0;

  constructor({ steps, protocol, zone }: Checklist) {
    const fields = steps.flatMap((step) => step.checks.flatMap(({ group }) => group?.field ?? []));
    this.coverage = new Coverage([...new Set(fields)], protocol.heartbeat, zone);
    for (const step of steps) {
      this.judges.set(
        step,
        step.checks.map((check) => new CheckJudge(check, this.coverage, protocol, () => this.triggers++)),
      );
    }
    const all = [...this.judges.values()].flat();
    for (const [type, { late = false, aside = false }] of Object.entries(protocol.events))
      this.hearings.set(type, { late, aside, judges: all.filter(({ types }) => types.has(type)), dockets: new Map() });
  }

  event(event: Event): void {
    this.queue.push(event);
    if (event.time < this.earliest) this.earliest = event.time;
    this.onArrival?.(event);
  }

  advance(time: Millis): void {
    this.reached = Math.max(this.reached, time);
    if (this.earliest >= time) return;
    const queue = inTimeOrder(this.queue);
    this.queue = queue.splice(firstIndex(queue, (event) => event.time >= time));
    this.earliest = this.queue[0]?.time ?? Infinity;
    for (const event of queue) this.hear(event);
  }

  private hear(event: Event): void {
    const hearing = this.hearings.get(event.type);
    for (const watcher of this.watchers) watcher(event);
    if (event.count === undefined || !hearing || hearing.late) this.hearAlone(event, hearing);
    else (hearing.dockets.get(event.fields) ?? this.addDocket(hearing, event.fields)).hear(event, this.triggers);
  }

  private hearAlone(event: Event, hearing: Hearing | undefined): void {
    const { time, until = time, place, fields } = event;
    if (!hearing?.late)
      for (const track of this.coverage.tracksOf(fields, hearing?.aside ?? false)) track.note(time, until, place);
    for (const judge of hearing?.judges ?? []) judge.take(event);
  }

  private addDocket({ dockets, judges, aside }: Hearing, fields: Fields): Docket {
    const docket = new Docket(judges, this.coverage.tracksOf(fields, aside));
    if (dockets.size >= MOST_DOCKETS) dockets.clear();
    dockets.set(fields, docket);
    return docket;
  }

  blind(spot: BlindSpot): void {
    this.coverage.blind(spot);
  }

  require(field: string, value: Scalar): void {
    this.coverage.require(field, value);
  }

  /** Late events that are overdue, and count against their checks until this is called again. */
  foresee(events: readonly Event[]): void {
    for (const judges of this.judges.values()) for (const judge of judges) judge.foresee(events);
  }

  /** The verdicts on the events that have been let through by `advance`. */
  results(answers: Answers, warnings: Warnings): StepResult[] {
    const ruled = [...this.judges].map(([step, judges]) => {
      const rulings = this.outsideInput(step) ?? withoutIdle(judges.map((judge) => judge.ruling()));
      return { step, rulings, result: stepResult(step, rulings, answers.get(step.id), warnings) };
    });
    const taken = ({ rulings, result }: (typeof ruled)[number]): boolean =>
      result.origin !== null || rulings.some(({ result: { evidence } }) => evidence.length > 0);
    return ruled.map((own) => {
      const alternative = ruled.find(({ step }) => step.id === own.step.instead);
      if (!alternative || taken(own) || !taken(alternative)) return own.result;
      return stepResult({ ...own.step, applies: false }, [], answers.get(own.step.id), warnings);
    });
  }

  /** A step of which the input has no part gets one finding that says so, in place of one from each check. */
  private outsideInput({ checks, expected, title }: Step): CheckRuling[] | undefined {
    if (checks.length === 0) return undefined;
    const extents = checks.map(extentOf);
    const [from, to] = [Math.min(...extents.map(({ from }) => from)), Math.max(...extents.map(({ to }) => to))];
    const observed = this.coverage.whyApart({ from, to });
    if (observed === undefined) return undefined;
    const result: CheckResult = {
      id: "coverage",
      title: "coverage",
      verdict: "not-observed",
      expected: expected ?? title,
      observed,
      evidence: [],
    };
    return [{ result, answer: undefined }];
  }
}

/** An idle check is left out, unless no other has anything to say of why the step is undecided. */
function withoutIdle(rulings: readonly CheckRuling[]): CheckRuling[] {
  const busy = rulings.filter(({ idle }) => !idle);
  return busy.length > 0 ? busy : rulings.filter(({ result }) => result.observed !== "").slice(0, 1);
}
