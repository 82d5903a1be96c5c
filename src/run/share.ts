import { UserError } from "../base/errors.js";
import { formatNumbers, parseNumbers } from "../base/ranges.js";
import type { Checklist } from "../checklist/model.js";

/** Reads `run --lines`. `whole` says what else in the run looks at all lines together, if anything does. */
export function parseShare(text: string, { protocol }: Checklist, whole: string | false): number[] {
  if (!protocol.joinTables) throw new UserError(`--lines: ${protocol.name} has no lines to share out`);
  if (whole) throw new UserError(`--lines: ${whole} cannot be judged in shares`);
  const lines = parseNumbers(text);
  if (!lines?.length) throw new UserError(`--lines takes line numbers, such as 1-24,220, and not "${text}"`);
  return lines.sort((a, b) => a - b);
}

export function describeShare(lines: readonly number[]): string {
  return `this run is a share, of lines ${formatNumbers(lines)} alone; merge it with the other shares for the test's verdicts`;
}
