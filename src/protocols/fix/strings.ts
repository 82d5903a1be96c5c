const SLOTS = 4096;
const recent = new Array<string>(SLOTS).fill("");

/**
 * bytes[start..end] as UTF-8. A value that came lately is given as the same string again, which is quicker than making
 * it: a few contracts, prices and codes make up most values.
 */
export function textOf(bytes: Buffer, start: number, end: number): string {
  let hash = end - start;
  let bits = 0;
  for (let at = start; at < end; at++) {
    hash = (Math.imul(hash, 31) + (bytes[at] as number)) | 0;
    bits |= bytes[at] as number;
  }
  if (bits >= 0x80 || end - start > LONGEST_KEPT) return bytes.toString("utf8", start, end);
  const slot = Math.imul(hash, 0x9e3779b1) >>> 20;
  const known = recent[slot] as string;
  if (known.length === end - start && startsWith(bytes, start, known)) return known;
  const text = end - start > LONGEST_JOINED ? bytes.toString("latin1", start, end) : joined(bytes, start, end);
  recent[slot] = text;
  return text;
}

const LONGEST_KEPT = 64;
/** Up to this length V8 joins strings flat, which is quicker than a call into Node's decoder. */
const LONGEST_JOINED = 12;

function joined(bytes: Buffer, start: number, end: number): string {
  let text = "";
  let at = start;
  for (; at + 4 <= end; at += 4)
    text += String.fromCharCode(
      bytes[at] as number,
      bytes[at + 1] as number,
      bytes[at + 2] as number,
      bytes[at + 3] as number,
    );
  for (; at < end; at++) text += String.fromCharCode(bytes[at] as number);
  return text;
}

export function startsWith(bytes: Buffer, start: number, text: string): boolean {
  for (let at = 0; at < text.length; at++) if (bytes[start + at] !== text.charCodeAt(at)) return false;
  return true;
}
