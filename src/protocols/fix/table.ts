const PAGE_BITS = 10;
const IN_PAGE = (1 << PAGE_BITS) - 1;

/** No row: they are numbered from 1. */
export const NONE = 0;

/**
 * Rows of numbers, each 0 until it is set. A day's orders are kept in these: as objects they took three times the memory,
 * and kept the collector busy. It grows by pages, so nothing is copied.
 */
export class Table {
  /** The rows that `add` has given. */
  length = 0;
  private readonly pages: (Int32Array | Float64Array)[] = [];

  constructor(
    private readonly width: number,
    private readonly Page: Int32ArrayConstructor | Float64ArrayConstructor = Int32Array,
  ) {}

  add(): number {
    return ++this.length;
  }

  get(row: number, cell: number): number {
    const page = row >> PAGE_BITS;
    if (page >= this.pages.length) return 0;
    return (this.pages[page] as Int32Array)[(row & IN_PAGE) * this.width + cell] as number;
  }

  set(row: number, cell: number, value: number): void {
    const page = row >> PAGE_BITS;
    while (page >= this.pages.length) this.pages.push(new this.Page(this.width << PAGE_BITS));
    (this.pages[page] as Int32Array)[(row & IN_PAGE) * this.width + cell] = value;
  }
}
