import { distance } from "fastest-levenshtein";

/** 1234567 as "1,234,567". */
export function grouped(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 line", "2,000 lines". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** "a, b and c". Past `most` items, the rest are counted. */
export function listed(items: readonly string[], joiner: "and" | "or" = "and", most = Infinity): string {
  const shown = items.length > most ? [...items.slice(0, most), `${grouped(items.length - most)} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1)}`;
}

/** Whether two names differ only in letter case and in how their words are joined. */
export function sameName(a: string, b: string): boolean {
  const plain = (name: string): string =>
    name
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s_-]+/g, "");
  return plain(a) === plain(b);
}

/** The choice that `word` is most likely a slip for. */
export function closest(word: string, choices: readonly string[]): string | undefined {
  const letters = (text: string): string => [...text.toLowerCase()].sort().join("");
  let best: string | undefined;
  let least = Math.max(1, Math.ceil(word.length / 3)) + 1;
  for (const choice of choices) {
    // Two letters swapped are one slip, though they are two edits.
    const swapped = letters(word) === letters(choice) ? 0.5 : 1;
    const edits = distance(word.toLowerCase(), choice.toLowerCase()) * swapped;
    if (edits < least && edits < word.length) [best, least] = [choice, edits];
  }
  return best;
}

/** What to tell someone who typed `word` where only `choices` will do. */
export function suggestion(word: string, choices: readonly string[]): string {
  const near = closest(word, choices);
  if (near !== undefined) return `did you mean "${near}"?`;
  return choices.length > 0 ? `choose from ${listed(choices, "or", 24)}` : "there are none to choose from";
}

/** Shows control and direction characters as escapes, so that foreign text cannot drive a terminal or break XML. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, (character) => {
    if (character === "\n" || character === "\t") return character;
    const code = character.charCodeAt(0);
    return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
  });
}

/** 1536000 as "1.5 MB". */
export function byteSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${" kMGT"[power]}B`;
}

let collator: Intl.Collator | undefined;

/** Orders names as people do: "line 9" before "line 10". */
export function naturally(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b);
}
