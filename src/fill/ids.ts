import { append } from "../base/lists.js";
import { sameName } from "../base/words.js";
import type { Cell } from "./xlsx/sheet.js";

/** The checklist's ids, each with its title if the run has the step. */
export type KnownIds = ReadonlyMap<string, string | undefined>;

const LABEL = /^((test|case|condition|step|scenario|item|tc|no\.?|#)[\s:_-]*)+/i;

/**
 * For each cell of an id column, top to bottom, the ids that it may stand for: one, unless it stays ambiguous. As a
 * number 5.10 is 5.1, so the cell's format and the order of the rows have to tell which was typed.
 */
export function readIds(cells: readonly Cell[], known: KnownIds): string[][] {
  const spellings = cells.map((cell, index) =>
    cell.numeric ? spellingsOf(cell, cells[index - 1], known) : [idIn(cell.text, known)],
  );
  const shown = shownIds(cells, known);
  const formatted = spellings.map((ids, index) => (shown[index] === undefined ? ids : [shown[index]]));
  const taken = new Set(formatted.filter((ids) => ids.length === 1).flat());
  const left = formatted.map((ids) => (ids.some((id) => !taken.has(id)) ? ids.filter((id) => !taken.has(id)) : ids));
  const byOrderAlone = inOrder(spellings);
  return inOrder(left).map((ids, index) => {
    const other = byOrderAlone[index] ?? [];
    return other.length === 1 && !ids.includes(other[0] as string) ? [...other, ...ids] : ids;
  });
}

/** "Step 5.1." and "5.1 Market Definition", where that is its title, are 5.1. "5.1 (a)" is not. */
function idIn(text: string, known: KnownIds): string {
  const typed = text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim();
  const bare = typed.replace(LABEL, "").replace(/^\((.*)\)$|[.):]$/, "$1");
  const [, lead = "", rest = ""] = /^(\S+?)[.):]?\s+[-–:]?\s*(.+)$/s.exec(bare) ?? [];
  const forms = [typed, bare, bare.replace(/^0+(?=\d)/, ""), bare.replace(/^(\d+),(\d+)$/, "$1.$2")];
  if (rest !== "" && sameName(rest, known.get(lead) ?? "")) forms.push(lead);
  const ids = [...known.keys()];
  const found = forms.flatMap((form) =>
    known.has(form) ? form : ids.filter((id) => id.toLowerCase() === form.toLowerCase()),
  );
  return found[0] ?? typed;
}

function spellingsOf({ text }: Cell, previous: Cell | undefined, known: KnownIds): string[] {
  const ids = [...known.keys()].filter((id) => /^\d+(\.\d+)?$/.test(id) && Number(id) === Number(text));
  // After 5.9 comes 5.10, even in a book that has more cases than the checklist.
  const [major, minor] = text.split(".");
  if (minor && previous?.text.trim() === `${major}.${Number(minor) * 10 - 1}`) ids.push(`${text}0`);
  return ids.length > 0 ? [...new Set(ids)].sort(compareIds) : [text];
}

/** What each cell's number format shows. One format over a whole column, showing 5.3 as 5.30, says nothing. */
function shownIds(cells: readonly Cell[], known: KnownIds): (string | undefined)[] {
  const fractions = cells.filter(({ numeric, text }) => numeric && text.includes("."));
  const show = ({ text, decimals = 0 }: Cell): string => Number(text).toFixed(Math.min(decimals, 20));
  const misleads = (cell: Cell): boolean =>
    Number(show(cell)) !== Number(cell.text) || (known.has(cell.text) && !known.has(show(cell)));
  const uniform = new Set(fractions.map(({ decimals }) => decimals)).size === 1;
  const blanket = uniform && (fractions.some(misleads) || new Set(fractions.map(show)).size < fractions.length);
  return cells.map((cell) => {
    const telling = !blanket && cell.numeric && cell.text.includes(".") && cell.decimals !== undefined;
    return telling && Number(show(cell)) === Number(cell.text) ? show(cell) : undefined;
  });
}

const compareIds = new Intl.Collator("en", { numeric: true }).compare;

/** Keeps the readings with which the rows of each section ascend. Where none does, the order says nothing. */
function inOrder(rows: readonly string[][]): string[][] {
  const sections = new Map<string, number[]>();
  for (const [index, ids] of rows.entries()) {
    const major = /^(\d+)\.\d+$/.exec(ids[0] ?? "")?.[1];
    if (major !== undefined) append(sections, major, index);
  }
  const narrowed = [...rows];
  for (const indexes of sections.values()) {
    const sweep = (lists: string[][], direction: 1 | -1): string[][] => {
      let bound: string | undefined;
      return lists.map((ids) => {
        const kept = ids.filter((id) => bound === undefined || compareIds(id, bound) * direction > 0);
        bound = kept.at(direction === 1 ? 0 : -1);
        return kept;
      });
    };
    const down = sweep(
      indexes.map((index) => rows[index] ?? []),
      1,
    );
    if (down.some((ids) => ids.length === 0)) continue;
    const both = sweep(down.toReversed(), -1).toReversed();
    for (const [place, index] of indexes.entries()) narrowed[index] = both[place] ?? [];
  }
  return narrowed;
}
