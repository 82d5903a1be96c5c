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

/** "1.5" with two decimals is 150. */
export function scaled(text: string, decimals: number): bigint {
  const [whole = "", fraction = ""] = text.split(".");
  if (/[^0]/.test(fraction.slice(decimals))) throw new RangeError(`${text} has more than ${decimals} decimals`);
  return BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
}
