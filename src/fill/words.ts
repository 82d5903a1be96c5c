import type { Verdict } from "../judge/result.js";

const UNTESTED = [
  "not observed",
  "not tested",
  "untested",
  "not run",
  "not executed",
  "not performed",
  "未測試",
  "未测试",
];
const OPEN = ["pending", "to be confirmed", "tbc", "tbd", "in progress", "待定"];
const UNDECIDED = ["incomplete", "inconclusive", "not completed", "not verified"];

/** The words that say each verdict and nothing more, best first. "Pass with comments" is a person's to choose. */
const WORDS: Readonly<Record<Verdict, readonly string[]>> = {
  pass: [
    ...["pass", "passed", "success", "successful", "ok", "compliant", "yes", "y", "p", "✓", "✔", "☑"],
    ...["通過", "通过", "合格", "成功"],
  ],
  fail: [
    ...["fail", "failed", "failure", "unsuccessful", "not passed", "not ok", "nok", "ng", "non compliant", "no"],
    ...["f", "n", "✗", "✘", "不通過", "不通过", "不合格", "失敗", "失败"],
  ],
  "not-observed": [...UNTESTED, ...UNDECIDED, ...OPEN],
  pending: [...OPEN, ...UNDECIDED],
  "not-applicable": ["not applicable", "n a", "na", "不適用", "不适用"],
};

/** Lower-case words without punctuation. Of a label in two languages, such as "Pass 通過", the English. */
export function plain(label: string): string {
  const lower = label.normalize("NFKC").toLowerCase();
  const kept = /[a-z]/.test(lower) ? lower.replace(/\p{Script=Han}/gu, " ") : lower;
  return kept.replace(/[^\p{L}\p{N}#✓✔☑✗✘]+/gu, " ").trim();
}

/** "✓ Pass" and "P - Pass" say one thing twice. */
export function says(label: string, verdict: Verdict): boolean {
  const words = WORDS[verdict];
  const parts = plain(label).split(" ");
  const chinese = label.match(/\p{Script=Han}+/gu) ?? [];
  // "Pass 有條件" is more than a pass.
  if (verdict === "pass" && !chinese.every((word) => words.includes(word))) return false;
  return words.includes(parts.join(" ")) || parts.every((part) => words.includes(part));
}

/** The dropdown's word for a verdict: "Pass" before "Pass*". */
export function wordFor(verdict: Verdict, offered: readonly string[]): string | undefined {
  const fitting = offered.filter((label) => says(label, verdict)).sort((a, b) => a.length - b.length);
  const best = WORDS[verdict].find((word) => fitting.some((label) => plain(label) === word));
  return fitting.find((label) => plain(label) === best) ?? fitting[0];
}
