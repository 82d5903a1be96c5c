import type { Borders, Cell, Fill, Font, PaperSize, Row, Style, Worksheet } from "exceljs";
import { printable } from "../../base/words.js";
import type { Result, Verdict } from "../../judge/result.js";
import { VERDICT_LABELS } from "../wording.js";

const NAVY = "FF1F3864";
const MOST_CHARACTERS = 32_767;
/** Excel's codes for the two sizes. */
const PAPER = { letter: 1, a4: 9 };

export const BODY: Partial<Font> = { name: "Arial", size: 9 };
export const BOLD: Partial<Font> = { ...BODY, bold: true };
export const TITLE: Partial<Font> = { ...BOLD, size: 14, color: { argb: NAVY } };

const RULE = { style: "thin", color: { argb: "FFBFBFBF" } } as const;
const GRID: Partial<Borders> = { top: RULE, left: RULE, bottom: RULE, right: RULE };

/** Text on background. The word says it too, for a page printed in grey. */
const VERDICT_COLOURS: Readonly<Record<Verdict | "incomplete", readonly [string, string]>> = {
  pass: ["FF006100", "FFC6EFCE"],
  fail: ["FF9C0006", "FFFFC7CE"],
  "not-observed": ["FF7F6000", "FFFFEB9C"],
  pending: ["FF7F6000", "FFFFEB9C"],
  incomplete: ["FF7F6000", "FFFFEB9C"],
  "not-applicable": ["FF595959", "FFEDEDED"],
};

const solid = (argb: string): Fill => ({ type: "pattern", pattern: "solid", fgColor: { argb } });

/** Always a string cell, so "=1+1" is no formula. Excel reads _x0041_ as an escape, so that is escaped in turn. */
export function setText(cell: Cell, text: string): void {
  const safe = printable(text).replace(/_(?=x[0-9a-f]{4}_)/gi, "_x005F_");
  cell.value = safe === "" ? null : safe.length > MOST_CHARACTERS ? `${safe.slice(0, MOST_CHARACTERS - 1)}…` : safe;
}

/**
 * exceljs works out each style object once, so cells share these. Its setters of one part, such as `font`, would change
 * the shared object: give a cell a whole style instead.
 */
export const TEXT: Partial<Style> = { font: BODY, border: GRID, alignment: { vertical: "top", wrapText: true } };
export const LABEL: Partial<Style> = { ...TEXT, font: BOLD };
export const NUMBER: Partial<Style> = { ...TEXT, alignment: { vertical: "top", horizontal: "right", indent: 1 } };
export const COUNT: Partial<Style> = { ...NUMBER, numFmt: "#,##0" };
export const SEQUENCE: Partial<Style> = { ...NUMBER, numFmt: "0" };

export function setHeader(cell: Cell, text: string): void {
  setText(cell, text);
  const font = { ...BOLD, color: { argb: "FFFFFFFF" } };
  cell.style = { font, border: GRID, fill: solid(NAVY), alignment: { vertical: "middle", wrapText: true } };
}

export function setVerdict(cell: Cell, verdict: Verdict | "incomplete"): void {
  const [text, background] = VERDICT_COLOURS[verdict];
  setText(cell, VERDICT_LABELS[verdict]);
  cell.style = { ...TEXT, font: { ...BOLD, color: { argb: text } }, fill: solid(background) };
}

/** One page wide, with the script, the firm and page numbers in the margins. */
export function setUpPage(
  sheet: Worksheet,
  result: Result,
  paper: keyof typeof PAPER,
  orientation: "portrait" | "landscape",
): void {
  const margins = { left: 0.4, right: 0.4, top: 0.75, bottom: 0.65, header: 0.35, footer: 0.35 };
  const paperSize = PAPER[paper] as PaperSize;
  Object.assign(sheet.pageSetup, { paperSize, orientation, margins, fitToPage: true, fitToWidth: 1, fitToHeight: 0 });
  // "&" starts a code here, and Excel refuses a header of more than 255 characters.
  const plain = (text: string): string => printable(text).replace(/\s+/g, " ").slice(0, 50).replaceAll("&", "&&");
  const font = '&8&"Arial,Regular"';
  const middle = result.rehearsal ? '&C&12&"Arial,Bold"REHEARSAL' : "";
  sheet.headerFooter.oddHeader = `&L${font}${plain(result.checklist.id)}${middle}&R${font}${plain(result.firm.name ?? "")}`;
  sheet.headerFooter.oddFooter = `&L${font}&A&R${font}Page &P of &N`;
}

const LINE_HEIGHT = 12;
const TALLEST_ROW = 409;
/** Characters of the body font in one unit of column width, on the low side so that no line is clipped. */
const CHARACTERS_PER_WIDTH = 1.18;

/** Makes the row tall enough for its wrapped text, which spreadsheet programs do not do for a file that they open. */
export function fitHeight(row: Row, least = 1): void {
  let lines = least;
  row.eachCell((cell, column) => {
    if (typeof cell.value !== "string") return;
    const room = ((row.worksheet.getColumn(column).width ?? 9) - 1) * CHARACTERS_PER_WIDTH;
    lines = Math.max(
      lines,
      cell.value.split("\n").reduce((sum, text) => sum + wrappedLines(text, room), 0),
    );
  });
  row.height = Math.min(TALLEST_ROW, lines * LINE_HEIGHT + 4);
}

function wrappedLines(text: string, room: number): number {
  let [lines, used] = [1, -1];
  for (const word of text.split(" ")) {
    // Chinese characters are twice as wide.
    const width = word.length + (word.match(/[\u2e80-\uffff]/g)?.length ?? 0);
    if (used >= 0 && used + 1 + width > room) [lines, used] = [lines + 1, -1];
    for (used += 1 + width; used > room + 1; used -= room) lines++;
  }
  return lines;
}
