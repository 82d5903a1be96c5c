import type { Millis } from "../base/time.js";
import type { Timer } from "./world.js";

interface Entry {
  time: Millis;
  order: number;
  action: (() => void) | undefined;
}

const before = (a: Entry, b: Entry): boolean => a.time < b.time || (a.time === b.time && a.order < b.order);

/** Actions by time, and in the order given where times are equal. A binary heap. */
export class Agenda {
  private readonly heap: Entry[] = [];
  private added = 0;

  /** Infinite if there is nothing to do. */
  get next(): Millis {
    while (this.heap[0] && !this.heap[0].action) this.take();
    return this.heap[0]?.time ?? Infinity;
  }

  add(time: Millis, action: () => void): Timer {
    const { heap } = this;
    const entry: Entry = { time, order: this.added++, action };
    let at = heap.length;
    for (; at > 0 && before(entry, heap[(at - 1) >> 1] as Entry); at = (at - 1) >> 1)
      heap[at] = heap[(at - 1) >> 1] as Entry;
    heap[at] = entry;
    return {
      cancel() {
        entry.action = undefined;
      },
    };
  }

  /** Removes the earliest. */
  take(): (() => void) | undefined {
    const { heap } = this;
    const [first, last] = [heap[0], heap.pop()];
    if (!last || first === last) return first?.action;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && before(heap[child + 1] as Entry, heap[child] as Entry)) child++;
      if (!before(heap[child] as Entry, last)) break;
      heap[at] = heap[child] as Entry;
      at = child;
    }
    heap[at] = last;
    return first?.action;
  }
}
