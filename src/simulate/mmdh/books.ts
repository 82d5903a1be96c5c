import { decimal } from "../../base/decimal.js";
import { CHANGE, CLEAR, DELETE, DEPTH, NEW } from "../../protocols/mmdh/aggregate-book.js";
import { BOOK_UPDATE } from "../../protocols/mmdh/layouts.js";
import type { Random } from "../random.js";
import type { MmdhMessage } from "./encode.js";

const TICK = 10;
/** How far from the middle a price may be: as many as fill a side. */
const TICKS = DEPTH;

/** One security's aggregate book on the exchange's side, and the updates that describe its changes. */
export class SimulatedBook {
  /** Each side's levels, best first. Prices are in thousandths. */
  private readonly sides: { price: number; quantity: number }[][] = [[], []];

  constructor(
    readonly securityCode: number,
    private readonly middle: number,
    private readonly random: Random,
  ) {}

  /** A new, changed or deleted level within ten ticks of the middle. */
  step(): MmdhMessage {
    const side = this.random.below(2);
    const price = this.priceAt(side, 1 + this.random.below(TICKS));
    const held = this.sides[side]?.some((level) => level.price === price);
    return this.update(this.change(side, price, held && this.random.below(2) === 0 ? 0 : this.lot()));
  }

  /** Every kind of operation, whatever the book held: a clear, ten bids, and a better one that pushes the tenth out. */
  exercise(): MmdhMessage[] {
    for (const levels of this.sides) levels.length = 0;
    const fill = (side: number): MmdhMessage =>
      this.update(
        ...Array.from({ length: TICKS }, (_, index) => this.change(side, this.priceAt(side, index + 1), this.lot())),
      );
    const both = (quantity: number): MmdhMessage =>
      this.update(...[0, 1].map((side) => this.change(side, this.priceAt(side, 2), quantity)));
    const cleared = this.update({ updateAction: CLEAR });
    return [
      cleared,
      fill(0),
      fill(1),
      this.update(this.change(0, this.middle, 100)),
      this.update(this.change(0, this.middle, 0)),
      both(300),
      both(0),
    ];
  }

  /** The whole book, for a refresh. */
  snapshot(): MmdhMessage {
    return this.update(
      ...this.sides.flatMap((levels, side) =>
        levels.map(({ price, quantity }, index) => entry(NEW, side, index, price, quantity)),
      ),
    );
  }

  private change(side: number, price: number, quantity: number): Record<string, unknown> {
    const levels = this.sides[side] ?? [];
    const index = levels.filter((level) => (side === 0 ? level.price > price : level.price < price)).length;
    const held = levels[index]?.price === price;
    levels.splice(index, held ? 1 : 0, ...(quantity > 0 ? [{ price, quantity }] : []));
    levels.splice(DEPTH);
    return entry(held ? (quantity > 0 ? CHANGE : DELETE) : NEW, side, index, price, quantity);
  }

  private priceAt(side: number, ticks: number): number {
    return this.middle + (side === 0 ? -1 : 1) * ticks * TICK;
  }

  private lot(): number {
    return 100 * (1 + this.random.below(90));
  }

  private update(...entries: Record<string, unknown>[]): MmdhMessage {
    return { msgType: BOOK_UPDATE, securityCode: this.securityCode, entries };
  }
}

function entry(
  updateAction: number,
  side: number,
  index: number,
  price: number,
  quantity: number,
): Record<string, unknown> {
  return {
    updateAction,
    side,
    priceLevel: index + 1,
    price: decimal(price, 3),
    aggregateQuantity: quantity,
    numberOfOrders: Math.ceil(quantity / 2000),
  };
}
