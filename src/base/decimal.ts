/** An integer with implied decimals as an exact string: (16525, 2) is "165.25". */
export function decimal(value: number | bigint, decimals: number): string {
  if (decimals === 0) return String(value);
  const digits = String(value < 0 ? -value : value).padStart(decimals + 1, "0");
  return `${value < 0 ? "-" : ""}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** "450.00" as "450". */
export function withoutTrailingZeros(text: string): string {
  return text.includes(".") ? text.replace(/\.?0+$/, "") : text;
}
