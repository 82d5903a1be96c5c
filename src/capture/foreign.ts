/** Files that get mistaken for captures, by their first bytes in hex, with what to do about each. */
const KNOWN: readonly (readonly [RegExp, string])[] = [
  [/^28b52ffd/, 'it is compressed with zstd; pipe it in with "zstd -dc FILE | certsheet ... -"'],
  [/^fd377a585a/, 'it is compressed with xz; pipe it in with "xz -dc FILE | certsheet ... -"'],
  [/^425a68/, 'it is compressed with bzip2; pipe it in with "bzip2 -dc FILE | certsheet ... -"'],
  [/^04224d18/, 'it is compressed with lz4; pipe it in with "lz4 -dc FILE | certsheet ... -"'],
  [/^1f8b/, "it is compressed twice; run gunzip on it once"],
  [/^504b0304/, "it is a zip archive; unpack it first"],
  [/^(736e6f6f70|474d4255|34cdb2a1|a1b2cd34)/, 'it is in another capture format; convert it with "editcap -F pcapng"'],
];

/** Says what a file is, given that it is neither pcap nor pcapng. */
export function describeForeign(head: Buffer): string {
  const hex = head.toString("hex");
  const known = KNOWN.find(([pattern]) => pattern.test(hex));
  if (known) return known[1];
  const text = head.toString("latin1");
  if (/^[\t\r\n -~]+$/.test(text)) return `it is text, starting ${JSON.stringify(text.split(/\r?\n/)[0])}`;
  return `it starts with the bytes ${hex.slice(0, 16).replace(/..(?!$)/g, "$& ")}`;
}

export function isKnownForeign(head: Buffer): boolean {
  return KNOWN.some(([pattern]) => pattern.test(head.toString("hex")));
}
