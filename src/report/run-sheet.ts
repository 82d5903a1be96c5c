import { formatValue } from "../base/values.js";
import { printable } from "../base/words.js";
import type { Checklist } from "../checklist/model.js";
import type { StepResult } from "../judge/result.js";
import { windowOf } from "../judge/step-result.js";
import { hanging, type Screen } from "./screen.js";
import { describeWindow } from "./wording.js";

type Described = Pick<
  StepResult,
  "id" | "title" | "section" | "window" | "actionBy" | "description" | "expected" | "reading" | "boxes"
>;

/** A checklist as `show --json` prints it. */
export interface RunSheet {
  id: string;
  title: string;
  source: string | null;
  protocol: string;
  date: string | null;
  zone: string;
  role: string | null;
  sections: Checklist["sections"];
  settings: { name: string; value: string | null; about: string }[];
  steps: (Described & { ask: string | null; checks: { id: string; title: string; expected: string }[] })[];
}

export function runSheetOf(checklist: Checklist): RunSheet {
  const { id, title, source = null, protocolId, date = null, zone, role = null, sections } = checklist;
  const settings = [...checklist.settings].map(([name, { value, type, about }]) => ({
    name,
    value: value === undefined ? null : formatValue(value, type),
    about,
  }));
  const steps = checklist.steps
    .filter((step) => step.applies)
    .map((step) => {
      const {
        id,
        title,
        section = null,
        actionBy = null,
        description = null,
        expected = null,
        reading = null,
        ask = null,
        boxes,
      } = step;
      const checks = step.checks.map(({ id, title, expected }) => ({ id, title, expected }));
      return {
        id,
        title,
        section,
        window: windowOf(step),
        actionBy,
        description,
        expected,
        reading,
        ask,
        boxes,
        checks,
      };
    });
  return { id, title, source, protocol: protocolId, date, zone: zone.name, role, sections, settings, steps };
}

/** The checklist as a page to read before the window. */
export function renderRunSheet(checklist: Checklist, { paint, width: screenWidth }: Screen): string {
  const sheet = runSheetOf(checklist);
  const { zone } = checklist;
  const width = Math.min(screenWidth, 120);
  const about = [sheet.id, sheet.source, sheet.date, `times in ${zone.label}`, sheet.role && `role ${sheet.role}`];
  const lines = [paint.bold(printable(sheet.title)), hanging("", printable(about.filter(Boolean).join("; ")), width)];
  const row = (label: string, text: string | null): void => {
    if (text) lines.push(hanging(`    ${paint.dim(label.padEnd(10))}`, printable(text), width, 14));
  };
  let section: string | null = null;
  for (const step of sheet.steps) {
    const heading = step.section === section ? undefined : sheet.sections.find(({ id }) => id === step.section);
    if (heading) lines.push("", paint.bold.underline(printable(`Section ${heading.id}: ${heading.title}`)));
    section = step.section;
    const when = describeWindow(step.window, zone, sheet.date);
    lines.push("", `${paint.bold(printable(`${step.id}  ${step.title}`))}${when ? `  ${paint.cyan(when)}` : ""}`);
    row("action", [step.actionBy, step.description].filter(Boolean).join(": "));
    row("expected", step.expected);
    row("reading", step.reading);
    for (const [index, check] of step.checks.entries()) row(index === 0 ? "checks" : "", `- ${check.expected}`);
    row("question", step.ask);
    row("boxes", step.boxes.join(" | "));
  }
  lines.push("", paint.bold("Settings") + paint.dim("  change one with --set NAME=VALUE, or in a site file"));
  for (const { name, value, about } of sheet.settings) {
    lines.push(printable(`    ${name} = ${value ?? "(not set)"}`));
    if (about) lines.push(paint.dim(hanging("        ", printable(about), width)));
  }
  return lines.join("\n");
}
