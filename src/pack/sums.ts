/** Lists in the form that sha256sum writes and checks. */

export const [SUMS_FILE, INPUT_SUMS_FILE] = ["SHA256SUMS", "inputs.sha256"];

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

/** A name with a backslash or a line break in it is escaped, and its line starts with a backslash. */
export function renderSums(digests: ReadonlyMap<string, string>): string {
  const lines = [...digests].map(([name, digest]) => {
    const escaped = name.replace(/[\\\n\r]/g, (character) => ESCAPES[character] as string);
    return `${escaped === name ? "" : "\\"}${digest}  ${escaped}\n`;
  });
  return lines.join("");
}

/** Undefined if a line is not of that form. */
export function parseSums(text: string): Map<string, string> | undefined {
  const digests = new Map<string, string>();
  for (const line of text.split("\n").filter(Boolean)) {
    const [, mark, digest, name] = /^(\\?)([0-9a-f]{64}) [ *](.+)$/s.exec(line) ?? [];
    if (!digest || !name) return undefined;
    const plain = (code: string): string => Object.keys(ESCAPES).find((each) => ESCAPES[each] === code) ?? code;
    digests.set(mark ? name.replace(/\\./g, plain) : name, digest);
  }
  return digests;
}
