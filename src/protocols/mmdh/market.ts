import { AggregateBook, ENTRY_SIZE, type Level } from "./aggregate-book.js";
import { type Body, type Decoded, decodeBody } from "./fields.js";
import type { Envelope } from "./framer.js";
import {
  ADD_ODD_LOT,
  BOOK_UPDATE,
  BROKER_QUEUE,
  DELETE_ODD_LOT,
  type Layout,
  NEWS,
  SECURITY_DEFINITION,
  TRADE_TICKER,
} from "./layouts.js";
import { News } from "./news.js";

export interface OddLot {
  orderId: string;
  price: string;
  quantity: number;
  brokerId: number;
}

export interface BrokerLevel {
  /** Spreads away from the best price. */
  spread: number;
  brokerIds: number[];
}

export interface Ticker {
  tickerId: number;
  price: string;
  quantity: string;
  tradeTime: string | null;
  trdType: number;
  /** Some or all of it was cancelled; `quantity` is what remains. */
  cancelled: boolean;
}

/** What `book --json` prints. */
export interface Books {
  security: number;
  name: string | null;
  bids: Level[];
  offers: Level[];
  oddLots: { bids: OddLot[]; offers: OddLot[] };
  brokers: { bids: BrokerLevel[]; offers: BrokerLevel[] };
  tickers: Ticker[];
  /** The last of each other message about the security, by the message's name. */
  last: Record<string, Decoded>;
}

const TICKERS_KEPT = 10;
/** About how many bytes a security takes with its book and tickers, and an order or an image beside its message. */
const [SECURITY_WEIGHT, ENTRY_WEIGHT] = [2000, 300];

/** A message kept as its bytes, and decoded only if someone asks. */
class Image implements Body {
  bytes: Buffer = Buffer.alloc(0);
  readonly at = 0;
  size = 0;
  type = 0;
  layout: Layout | undefined;

  keep({ bytes, at, size, type, layout }: Envelope): void {
    if (this.bytes.length < size) this.bytes = Buffer.allocUnsafeSlow(size);
    bytes.copy(this.bytes, 0, at, at + size);
    [this.size, this.type, this.layout] = [size, type, layout];
  }

  decode(): Decoded {
    return decodeBody(this, this.layout as Layout);
  }
}

class Security {
  readonly book = new AggregateBook();
  /** In order of arrival. */
  readonly oddLots = new Map<string, OddLot & { side: number }>();
  readonly tickers: Ticker[] = [];
  /** By type; a broker queue by its type plus 1,000 times its side. */
  readonly images = new Map<number, Image>();
  updates = 0;
  /** The first operation that did not apply. Later ones would fail only because of it. */
  fault: string | undefined;
}

/** The last image of everything that a feed has said, in memory that follows the number of securities. */
export class Market {
  readonly news = new News();
  /** Set when a New pushed a level out, and left for the caller to clear. */
  pushedOut = false;
  private readonly securities = new Map<number, Security>();
  private readonly others = new Map<string, Image>();
  private held = 0;

  /** About how many bytes it takes. */
  get weight(): number {
    return this.held + this.news.waitingBytes;
  }

  /** Takes a data message that has a layout. If a book operation cannot apply, says why. */
  apply(envelope: Envelope): string | undefined {
    const { type, view, at, bytes } = envelope;
    const layout = envelope.layout as Layout;
    if (type === NEWS) {
      this.news.take(decodeBody(envelope, layout), envelope.size);
      return undefined;
    }
    if (layout.fields[0]?.[0] !== "securityCode") {
      // The leading text fields name what it is about: a market, a currency, an index or a Stock Connect direction.
      const length = type === 61 ? 7 : type >= 70 && type < 80 ? 11 : type === 14 ? 3 : 4;
      this.keep(this.others, `${type} ${bytes.toString("latin1", at + 4, at + 4 + length)}`, envelope);
      return undefined;
    }
    const code = view.getUint32(at + 4, true);
    let security = this.securities.get(code);
    if (!security) {
      security = new Security();
      this.securities.set(code, security);
      this.held += SECURITY_WEIGHT;
    }
    const fault = this.applyTo(security, envelope, layout);
    if (fault === undefined || security.fault !== undefined) return undefined;
    security.fault = `security ${code}: ${fault}`;
    return security.fault;
  }

  faultOf(code: number): string | undefined {
    return this.securities.get(code)?.fault;
  }

  codes(): Iterable<number> {
    return this.securities.keys();
  }

  has(code: number): boolean {
    return this.securities.has(code);
  }

  /** The codes of the securities that have any book, the busiest first. */
  busiest(): number[] {
    const active = [...this.securities].filter(([, { updates }]) => updates > 0);
    return active.sort((a, b) => b[1].updates - a[1].updates || a[0] - b[0]).map(([code]) => code);
  }

  /** The last of each message that is about no one security. */
  lastOthers(): { name: string; fields: Decoded }[] {
    return [...this.others.values()]
      .sort((a, b) => a.type - b.type)
      .map((image) => ({ name: image.layout?.name ?? "", fields: image.decode() }));
  }

  booksOf(code: number): Books {
    const { book, oddLots, images, tickers } = this.securities.get(code) ?? new Security();
    const lots = (wanted: number): OddLot[] =>
      [...oddLots.values()]
        .filter(({ side }) => side === wanted)
        .map(({ orderId, price, quantity, brokerId }) => ({ orderId, price, quantity, brokerId }))
        .sort((a, b) => (wanted === 0 ? -1 : 1) * (Number(a.price) - Number(b.price)));
    const queue = (side: number): BrokerLevel[] => brokerLevels(images.get(BROKER_QUEUE + 1000 * side)?.decode());
    const last = [...images.values()].filter(({ type }) => type !== BROKER_QUEUE);
    return {
      security: code,
      name: (images.get(SECURITY_DEFINITION)?.decode().securityShortName as string | undefined) ?? null,
      bids: book.levels(0),
      offers: book.levels(1),
      oddLots: { bids: lots(0), offers: lots(1) },
      brokers: { bids: queue(1), offers: queue(2) },
      tickers: tickers.map((ticker) => ({ ...ticker })),
      last: Object.fromEntries(last.map((image) => [image.layout?.name, image.decode()])),
    };
  }

  private applyTo(security: Security, envelope: Envelope, layout: Layout): string | undefined {
    const { type, view, at } = envelope;
    if (type === BOOK_UPDATE) {
      const { book } = security;
      let fault: string | undefined;
      for (let left = view.getUint8(at + 11), entry = at + 12; left > 0; left--, entry += ENTRY_SIZE) {
        const own = book.apply(view, entry);
        fault ??= own;
        security.updates++;
      }
      this.pushedOut ||= book.pushedOut;
      book.pushedOut = false;
      return fault;
    }
    if (type === ADD_ODD_LOT || type === DELETE_ODD_LOT) {
      security.updates++;
      const order = decodeBody(envelope, layout) as unknown as OddLot & { side: number };
      const fault = changeOddLots(security.oddLots, type === ADD_ODD_LOT, order);
      if (fault === undefined) this.held += type === ADD_ODD_LOT ? ENTRY_WEIGHT : -ENTRY_WEIGHT;
      return fault;
    }
    if (type === TRADE_TICKER) noteTicker(security.tickers, decodeBody(envelope, layout));
    else
      this.keep(security.images, type === BROKER_QUEUE ? type + 1000 * view.getUint16(at + 9, true) : type, envelope);
    return undefined;
  }

  private keep<K>(images: Map<K, Image>, key: K, envelope: Envelope): void {
    let image = images.get(key);
    if (!image) {
      image = new Image();
      images.set(key, image);
      this.held += ENTRY_WEIGHT;
    }
    this.held += Math.max(0, envelope.size - image.bytes.length);
    image.keep(envelope);
  }
}

function changeOddLots(
  lots: Security["oddLots"],
  adding: boolean,
  order: OddLot & { side: number },
): string | undefined {
  const { orderId, side } = order;
  const key = `${side} ${orderId}`;
  if (side > 1) return `odd lot order ${orderId} has side ${side}`;
  if (!adding) return lots.delete(key) ? undefined : `delete of odd lot order ${orderId}, which is not in the book`;
  if (lots.has(key)) return `add of odd lot order ${orderId}, which is in the book already`;
  lots.set(key, order);
  return undefined;
}

/** A cancel names its ticker and gives the quantity that remains. */
function noteTicker(tickers: Ticker[], message: Decoded): void {
  const { tickerId, price, tradeTime, trdType } = message as unknown as Ticker;
  const [quantity, cancelled] = [String(message.aggregateQuantity), message.trdCancelFlag === "Y"];
  const known = tickers.find((ticker) => ticker.tickerId === tickerId);
  if (known) Object.assign(known, { quantity, cancelled: cancelled || known.cancelled });
  else if (!cancelled && tickers.push({ tickerId, price, quantity, tradeTime, trdType, cancelled }) > TICKERS_KEPT)
    tickers.shift();
}

/** An S item starts a level, unless it is 0, which says that the level before it has no brokers (section 3.9.7). */
function brokerLevels(queue: Decoded | undefined): BrokerLevel[] {
  const levels: BrokerLevel[] = [];
  for (const { item, type } of (queue?.items ?? []) as { item: number; type: string }[]) {
    if (type === "S" && item > 0) levels.push({ spread: item, brokerIds: [] });
    if (type !== "B") continue;
    if (levels.length === 0) levels.push({ spread: 0, brokerIds: [] });
    levels.at(-1)?.brokerIds.push(item);
  }
  return levels;
}
