import type { Decoded } from "./fields.js";

export interface NewsItem {
  newsType: string;
  newsId: string;
  headline: string;
  lines: string[];
  fragments: number;
  cancelled: boolean;
  releaseTime: string | null;
}

const MOST_KEPT = 200;
const MOST_LINES = 2000;

/** Joins the fragments of News (22), and keeps the latest items. */
export class News {
  readonly items: NewsItem[] = [];
  /** How many fragments have come of the item that the latest message belongs to. */
  fragments = 0;
  /** The size of the messages that wait for their last fragment. */
  waitingBytes = 0;
  private readonly unfinished = new Map<string, { item: NewsItem; bytes: number }>();

  take(fragment: Decoded, size: number): void {
    const { newsType, newsId, headline, releaseTime } = fragment as unknown as NewsItem;
    const key = `${newsType} ${newsId}`;
    const open = this.unfinished.get(key) ?? {
      item: { newsType, newsId, headline, lines: [], fragments: 0, cancelled: false, releaseTime },
      bytes: 0,
    };
    const { item } = open;
    if (item.lines.length < MOST_LINES) item.lines.push(...(fragment.newsLines as string[]));
    this.fragments = ++item.fragments;
    open.bytes += size;
    this.waitingBytes += size;
    this.unfinished.set(key, open);
    if (fragment.lastFragment !== "Y") return;
    this.unfinished.delete(key);
    this.waitingBytes -= open.bytes;
    item.cancelled = fragment.cancelFlag === "Y";
    const earlier = this.items.findLast((other) => other.newsType === newsType && other.newsId === newsId);
    if (earlier && item.cancelled) earlier.cancelled = true;
    else if (this.items.push(item) > MOST_KEPT) this.items.shift();
  }
}
