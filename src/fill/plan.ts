import { listed } from "../base/words.js";
import { VERDICT_LABELS } from "../report/wording.js";
import type { Wish } from "./wish.js";
import { says, wordFor } from "./words.js";
import { formatAddress } from "./xlsx/address.js";
import { type Dropdown, dropdownAt } from "./xlsx/dropdown.js";
import type { Edit } from "./xlsx/edit.js";
import type { Workbook } from "./xlsx/workbook.js";

/** What becomes of one cell. */
export interface Placement {
  sheet: string;
  cell: string;
  source: string;
  /** `keep`: the cell holds something else. `skip`: the run has nothing that fits. `same`: it is there already. */
  action: "write" | "overwrite" | "clear" | "same" | "keep" | "skip";
  value: string | number | null;
  /** What the template has there. */
  held: string | null;
  reason: string | null;
}

export interface Plan {
  placements: Placement[];
  edits: Edit[];
  warnings: string[];
}

export interface PlanOptions {
  overwrite: boolean;
  rehearsal: boolean;
}

const MARK = "REHEARSAL";

interface Fitted extends Wish {
  /** The value is a word of the cell's dropdown. */
  listed?: boolean;
}

/** Holds each wish against its cell: its merges, its dropdown, and what it holds already. */
export function plan(workbook: Workbook, wishes: readonly Wish[], options: PlanOptions): Plan {
  const byCell = new Map<string, Fitted[]>();
  for (const wish of wishes) {
    const { from: address } = wish.sheet.areaOf(wish.address);
    const key = `${wish.sheet.name}!${formatAddress(address)}`;
    const fitted = fit({ ...wish, address }, dropdownAt(workbook, wish.sheet, address));
    byCell.set(key, [...(byCell.get(key) ?? []), fitted]);
  }
  const agreed = [...byCell.values()].map(agree);
  const made: Plan = { placements: [], edits: [], warnings: [] };
  for (const wish of options.rehearsal ? marked(agreed, options) : agreed) place(wish, options, made);
  return made;
}

function fit(wish: Wish, dropdown: Dropdown | undefined): Fitted {
  const { step, field, value } = wish;
  const without = (lack: string): Fitted => ({ ...wish, value: "", lack });
  if (value === "") return wish;
  if (step && step.verdict !== "pass" && says(String(value), "pass"))
    return without(`"${value}" would read as a pass, and step ${step.id} has not passed`);
  if (!dropdown) return wish;
  const { words, formula } = dropdown;
  if (!words) return without(`its dropdown (${formula}) cannot be read; choose "${value}" or its like by hand`);
  const word =
    step && field === "verdict"
      ? wordFor(step.verdict, words)
      : words.find((each) => each.trim().toLowerCase() === String(value).trim().toLowerCase());
  if (word !== undefined) return { ...wish, value: word, listed: true };
  return without(`its dropdown (${listed(words, "or", 8)}) has no word for "${value}"`);
}

/** A cell merged over several rows speaks for all of them. */
function agree(wishes: readonly Fitted[]): Fitted {
  const wish = (wishes.find(({ step }) => step && step.verdict !== "pass") ?? wishes[0]) as Fitted;
  if (wishes.every(({ value }) => value === wish.value)) return wish;
  const sources = listed(
    wishes.map(({ source }) => source),
    "and",
    4,
  );
  return { ...wish, value: "", lack: `one cell stands for ${sources}, which differ` };
}

function heldBy({ sheet, address }: Wish): string | null {
  const cell = sheet.cell(address);
  return cell?.formula ? `=${cell.formula.text}` : cell?.text.trim() || null;
}

/** Every value is marked. A dropdown's word is spared only where another cell of its row takes the mark. */
function marked(wishes: readonly Fitted[], { overwrite }: PlanOptions): Fitted[] {
  const bearers = wishes.filter(
    (wish) =>
      !wish.listed &&
      wish.value !== "" &&
      (overwrite || heldBy(wish) === null) &&
      !wish.sheet.feedsOthers(wish.address),
  );
  return wishes.map((wish) => {
    const spared =
      wish.listed && bearers.some(({ sheet, address }) => sheet === wish.sheet && address.row === wish.address.row);
    return wish.value === "" || spared ? wish : { ...wish, value: `${MARK}: ${wish.value}` };
  });
}

function place(wish: Wish, { overwrite }: PlanOptions, made: Plan): void {
  const { sheet, address, source, value, step, field } = wish;
  const held = heldBy(wish);
  const cell = formatAddress(address);
  const falsePass = step !== undefined && step.verdict !== "pass" && says(sheet.textAt(address), "pass");
  // An earlier run's answer must not stay beside this run's verdict. A formula is the exchange's own.
  const stale =
    step !== undefined && (falsePass || field === "answer") && held !== null && !sheet.cell(address)?.formula;
  let action: Placement["action"];
  let reason = wish.lack ?? null;
  if (value === "") action = overwrite && stale && step.verdict !== "pass" ? "clear" : "skip";
  else if (held === String(value).trim() && !sheet.cell(address)?.formula) action = "same";
  else if (sheet.feedsOthers(address)) [action, reason] = ["keep", "other cells share its formula"];
  else if (held === null) action = "write";
  else if (overwrite) action = "overwrite";
  else [action, reason] = ["keep", `it holds "${held}"; --overwrite replaces it`];

  if (action === "write" || action === "overwrite" || action === "clear") made.edits.push({ sheet, address, value });
  else if (falsePass) {
    const verdict = VERDICT_LABELS[step.verdict].toLowerCase();
    made.warnings.push(
      `DO NOT SIGN YET: ${sheet.name}!${cell} still says "${sheet.textAt(address)}", but step ${step.id}'s verdict is ${verdict}`,
    );
  }
  if (action !== "skip" || reason !== null)
    made.placements.push({ sheet: sheet.name, cell, source, action, value: value === "" ? null : value, held, reason });
}
