import { listed } from "../base/words.js";
import { Zone } from "../base/zone.js";
import type { Result } from "../judge/result.js";

/** Fills a checklist's drafts from a result. A draft of a run that did not pass says so first, since it claims a test done. */
export function fillDrafts(
  drafts: Readonly<Record<string, string>>,
  { firm, inputs, checklist, verdict, rehearsal }: Omit<Result, "drafts">,
): Result["drafts"] {
  const zone = new Zone(checklist.zone);
  const days = new Set(inputs.flatMap(({ from, to }) => [from, to].flatMap((time) => (time ? zone.date(time) : []))));
  const values: Record<string, string | undefined> = {
    firm: firm.name,
    contact: firm.contact,
    phone: firm.phone,
    email: firm.email,
    dates: listed([...days].sort()),
  };
  const objection = rehearsal
    ? "this run was a rehearsal"
    : verdict !== "pass"
      ? "this run did not pass"
      : checklist.omitted.length > 0
        ? "this run left steps out"
        : undefined;
  const fill = (text: string): string =>
    text.replace(/\{(firm|contact|phone|email|dates)\}/g, (_, name: string) => values[name] || `[${name}: fill in]`);
  return Object.fromEntries(
    Object.entries(drafts).map(([name, text]) => [
      name,
      `${objection ? `DO NOT SEND: ${objection}.\n\n` : ""}${fill(text)}`,
    ]),
  );
}
