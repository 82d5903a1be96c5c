import { Chalk, type ChalkInstance, supportsColor, supportsColorStderr } from "chalk";
import { printable } from "../base/words.js";

/** How text is laid out on one output stream. */
export interface Screen {
  paint: ChalkInstance;
  /** Infinity when it is no terminal, so that logs keep each fact on one line. */
  width: number;
}

export function screenOf(stream: NodeJS.WriteStream): Screen {
  const support = stream === process.stderr ? supportsColorStderr : supportsColor;
  const level = process.env.NO_COLOR || !support ? 0 : support.level;
  return {
    paint: new Chalk({ level }),
    width: stream.isTTY && stream.columns > 0 ? Math.min(stream.columns, 120) : Infinity,
  };
}

/** `text` after `lead`, broken at spaces, with its further lines under its first. `indent` is the lead's visible width. */
export function hanging(lead: string, text: string, width: number, indent = lead.length): string {
  const room = Math.max(24, width - indent);
  const lines = text.split("\n").flatMap((paragraph) => {
    const rows = [""];
    for (const word of paragraph.split(" ")) {
      const row = rows.pop() as string;
      if (row !== "" && row.length + 1 + word.length > room) rows.push(row, word);
      else rows.push(row === "" ? word : `${row} ${word}`);
    }
    return rows;
  });
  return lead + lines.join(`\n${" ".repeat(indent)}`);
}

/** On one line of at most `width` characters. */
export function clip(text: string, width: number): string {
  const flat = printable(text).replace(/\s*\n\s*/g, " ");
  return flat.length > width ? `${flat.slice(0, Math.max(0, width - 1))}…` : flat;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** One word of a command that is printed for the user to paste into a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w./:,+@%=-]+$/.test(word) ? word : singleQuoted(word);
}
