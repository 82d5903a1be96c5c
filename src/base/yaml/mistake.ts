import { UserError } from "../errors.js";
import { grouped } from "../words.js";

/** A mistake at a place in a text file. */
export interface Mistake {
  message: string;
  hint?: string;
  file: string;
  line: number;
  column: number;
  /** The whole line, and how many of its characters are wrong. */
  source: string;
  length: number;
}

const MOST_SHOWN = 10;
const WIDEST = 110;

export class MistakeError extends UserError {
  constructor(readonly mistakes: readonly Mistake[]) {
    const shown = mistakes.slice(0, MOST_SHOWN).map(render);
    if (mistakes.length > MOST_SHOWN) shown.push(`${grouped(mistakes.length - MOST_SHOWN)} more mistakes follow`);
    super(shown.join("\n\nerror: "));
  }
}

function render({ message, hint, file, line, column, source, length }: Mistake): string {
  const cut = source.length > WIDEST ? Math.max(0, column - WIDEST / 2) : 0;
  const margin = " ".repeat(String(line).length);
  const carets = `${" ".repeat(column - 1 - cut)}${"^".repeat(Math.min(length, WIDEST / 2))}`;
  return [
    message,
    `${margin}--> ${file}:${line}:${column}`,
    `${line} | ${source.slice(cut, cut + WIDEST).replaceAll("\t", " ")}`,
    `${margin} | ${carets}${hint ? ` ${hint}` : ""}`,
  ].join("\n");
}
