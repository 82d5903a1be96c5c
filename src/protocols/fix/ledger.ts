import type { Millis } from "../../base/time.js";
import type { Moment } from "../../net/stream.js";
import { NONE, Table } from "./table.js";
import type { Text, Texts } from "./texts.js";

/** "pulled" is a cancel or an expiry that the client did not ask for. */
const STATES = ["active", "filled", "cancelled", "pulled", "rejected"] as const;
export type OrderState = (typeof STATES)[number];

export interface Report {
  state: OrderState;
  at: Moment;
  cumQty: string | undefined;
}

/** Stands for one message in a Ledger. */
export type Entry = number;

const [SOURCE, FRAME, NANOS, STATE, CUM_QTY, EARLIER] = [0, 1, 2, 3, 4, 5];
const [SECONDS, TIME, RANK] = [0, 1, 2];

/** When and where each message about an order came, and what it reported. An order's reports are linked, the latest first. */
export class Ledger {
  private readonly small = new Table(6);
  private readonly large = new Table(3, Float64Array);
  private readonly sources: Pick<Moment, "file" | "inLog">[] = [];

  constructor(private readonly texts: Texts) {}

  add(at: Moment): Entry {
    const { small, large } = this;
    const entry = small.add();
    small.set(entry, SOURCE, this.sourceOf(at));
    small.set(entry, FRAME, at.frame);
    small.set(entry, NANOS, at.nanos);
    large.set(entry, SECONDS, at.seconds);
    large.set(entry, TIME, at.time);
    return entry;
  }

  /**
   * Makes `entry` one of the reports that end with `latest`, and returns the latest now. `rank` is its place in the
   * exchange's numbering, which a resend does not change.
   */
  link(latest: Entry, entry: Entry, state: OrderState, rank: number, cumQty: Text): Entry {
    const { small, large } = this;
    let later = NONE;
    let earlier = latest;
    for (; earlier !== NONE && large.get(earlier, RANK) > rank; earlier = this.earlier(earlier)) later = earlier;
    small.set(entry, STATE, STATES.indexOf(state));
    small.set(entry, CUM_QTY, cumQty);
    small.set(entry, EARLIER, earlier);
    large.set(entry, RANK, rank);
    if (later === NONE) return entry;
    small.set(later, EARLIER, entry);
    return latest;
  }

  /** The last of the reports that end with `latest` to pass the test. */
  findLast(latest: Entry, test: (entry: Entry) => boolean): Report | undefined {
    let entry = latest;
    while (entry !== NONE && !test(entry)) entry = this.earlier(entry);
    if (entry === NONE) return undefined;
    return {
      state: this.state(entry),
      at: this.moment(entry),
      cumQty: this.texts.read(this.small.get(entry, CUM_QTY)),
    };
  }

  earlier(entry: Entry): Entry {
    return this.small.get(entry, EARLIER);
  }

  state(entry: Entry): OrderState {
    return STATES[this.small.get(entry, STATE)] as OrderState;
  }

  time(entry: Entry): Millis {
    return this.large.get(entry, TIME);
  }

  moment(entry: Entry): Moment {
    const { small, large } = this;
    const { file, inLog } = this.sources[small.get(entry, SOURCE)] as Moment;
    const [frame, seconds, nanos] = [small.get(entry, FRAME), large.get(entry, SECONDS), small.get(entry, NANOS)];
    return { file, frame, seconds, nanos, time: this.time(entry), inLog };
  }

  private sourceOf({ file, inLog }: Moment): number {
    const { sources } = this;
    for (let index = sources.length - 1; index >= 0; index--) if (sources[index]?.file === file) return index;
    return sources.push({ file, inLog }) - 1;
  }
}
