import type { Millis } from "../base/time.js";
import { listed } from "../base/words.js";
import type { Checklist } from "../checklist/model.js";
import type { Span } from "../judge/coverage.js";
import type { Prepared } from "../run/prepare.js";
import type { Finding } from "./diagnosis.js";

export const howToSet = (names: readonly string[]): string =>
  `give ${listed(names.map((name) => `--set ${name}=VALUE`))}, or the same under "settings" in a site file`;

/** What is missing from the settings and the site file. */
export function* settingFindings({ checklist, site }: Prepared): Iterable<Finding> {
  const { steps, settings } = checklist;
  for (const name of new Set(steps.flatMap(({ checks }) => checks.flatMap(({ missing }) => missing)))) {
    const about = settings.get(name)?.about;
    yield {
      id: "setting",
      level: "problem",
      found: `${name} has no value${about ? `. ${about}` : ""}`,
      advice: howToSet([name]),
      steps: steps.filter(({ checks }) => checks.some(({ missing }) => missing.includes(name))).map(({ id }) => id),
    };
  }
  if (!site?.firm?.name) {
    const advice = 'fill in "firm" in a site file (certsheet init site), and pass it with --site';
    yield { id: "firm", level: "note", found: "the sheet's cover will not name your firm", advice };
  }
}

/** `covered` says that the input lies in the script's time, as it does when a test is looked at afterwards. */
export function* dateFindings({ zone }: Checklist, script: Span, now: Millis, covered: boolean): Iterable<Finding> {
  if (script.to >= now) return;
  yield {
    id: "date",
    level: covered ? "note" : "problem",
    found: `the script's time has passed (${Number.isFinite(script.from) ? zone.span(script.from, script.to) : zone.full(script.to)}), so a new capture would fall outside every step`,
    advice: "give the day of the test with --date, here and to run or watch",
  };
}
