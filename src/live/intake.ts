import { setImmediate as nextTurn } from "node:timers/promises";
import type { Millis } from "../base/time.js";
import type { Reader } from "../capture/reader.js";

/** A reader that has had nothing for this long is not waited for. */
const IDLE = 150;
/** How long a fresh frame waits for an earlier one that another reader may be about to bring. */
const HOLD = 300;
/** The longest that frames keep timers and keys waiting. */
const TURN = 40;

interface Feed {
  reader: Reader | undefined;
  ready: boolean;
  /** When it last became ready, or began to wait, on the wall clock. */
  since: Millis;
}

/** Merges readers that come and go, and that may fall silent, in time order as far as that can be told. */
export class Intake {
  private feeds: Feed[] = [];
  private holds = 0;
  private halted = false;
  private failure: { error: unknown } | undefined;
  private wake = (): void => {};

  /** Whether every reader is waiting for bytes. */
  get idle(): boolean {
    return this.feeds.every(({ ready }) => !ready);
  }

  add(opening: Promise<Reader>): void {
    const feed: Feed = { reader: undefined, ready: false, since: Date.now() };
    this.feeds.push(feed);
    opening.then(
      (reader) => {
        feed.reader = reader;
        if (reader.next()) this.settle(feed, true);
        else this.refill(feed, reader);
      },
      () => this.settle(feed, false),
    );
  }

  hold(): () => void {
    let held = true;
    this.holds++;
    return () => {
      this.holds -= Number(held);
      held = false;
      this.wake();
    };
  }

  /** Hands over no more frames. */
  halt(): void {
    this.halted = true;
    this.wake();
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.halt();
  }

  /** Runs until every reader has ended, or `halt`. `take` is given the reader whose frame is next. */
  async run(take: (reader: Reader) => void): Promise<void> {
    let turnEnds = 0;
    while (!this.halted && (this.feeds.length > 0 || this.holds > 0)) {
      if (Date.now() >= turnEnds) {
        await nextTurn();
        turnEnds = Date.now() + TURN;
      }
      const [head, second] = this.feeds.filter(({ ready }) => ready).sort((a, b) => timeOf(a) - timeOf(b));
      const limit = head ? Math.min(second ? timeOf(second) : Infinity, this.safeUntil(head)) : -Infinity;
      if (!head?.reader || timeOf(head) > limit) {
        await this.sleep(head ? 20 : 1000);
        continue;
      }
      const { reader } = head;
      let more = true;
      while (more && reader.frame.time <= limit && !this.halted) {
        take(reader);
        more = reader.next();
      }
      if (!more) this.refill(head, reader);
    }
    // A source may fail just as its reader ends.
    await nextTurn();
    if (this.failure) throw this.failure.error;
  }

  /** The time up to which the readers that have nothing ready are taken to have nothing to come. */
  private safeUntil(head: Feed): Millis {
    const now = Date.now();
    const waiting = this.feeds.filter(({ ready }) => !ready);
    if (waiting.length === 0) return Infinity;
    if (waiting.some(({ since }) => now - since < IDLE)) return -Infinity;
    return now - head.since < HOLD ? now - HOLD : Infinity;
  }

  private refill(feed: Feed, reader: Reader): void {
    feed.ready = false;
    feed.since = Date.now();
    reader.refill().then(
      (more) => this.settle(feed, more),
      (error: unknown) => this.fail(error),
    );
  }

  private settle(feed: Feed, ready: boolean): void {
    feed.ready = ready;
    feed.since = Date.now();
    if (!ready) {
      this.feeds = this.feeds.filter((each) => each !== feed);
      void feed.reader?.close();
    }
    this.wake();
  }

  private sleep(length: Millis): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, length);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

function timeOf({ reader }: Feed): Millis {
  return reader?.frame.time ?? Infinity;
}
