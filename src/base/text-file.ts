import { UserError } from "./errors.js";
import { readWhole } from "./files.js";

export type TextEncoding = "utf-8" | "utf-16le" | "utf-16be";

/** By the byte-order mark; without one, UTF-16 shows itself by the zero in each ASCII character. */
export function encodingOf(head: Uint8Array): TextEncoding {
  const [first, second, third, fourth] = head;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && !fourth)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && !third)) return "utf-16be";
  return "utf-8";
}

/** Reads a file that a person typed or saved, in UTF-8 or UTF-16, with its line ends made "\n". */
export async function readTextFile(path: string, mostBytes: number): Promise<string> {
  const bytes = await readWhole(path, mostBytes);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw new UserError(`${path} is not a text file in UTF-8 or UTF-16`);
  const unreadable = text.indexOf("\ufffd");
  if (unreadable < 0) return text;
  const line = text.slice(0, unreadable).split("\n").length;
  throw new UserError(`${path} line ${line} has a character that is not UTF-8 or UTF-16; save the file as UTF-8`);
}
