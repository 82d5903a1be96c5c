import { listed } from "../base/words.js";
import type { Checklist } from "../checklist/model.js";
import type { Result } from "../judge/result.js";
import type { Finding, Holdings } from "./diagnosis.js";
import type { Examination } from "./examination.js";
import { howToSet } from "./setup-findings.js";
import { stepsWith } from "./steps.js";

export function* fixFindings({ checklist, trial }: Examination): Iterable<Finding> {
  if (trial) yield* sessionFindings(checklist, trial.input);
  yield* venueTagFindings(checklist, trial?.result);
}

function* sessionFindings(checklist: Checklist, input: Holdings): Iterable<Finding> {
  const onDropCopy = stepsWith(checklist, ({ tests }) =>
    tests.some(({ operands }) => operands.some((each) => "value" in each && each.value === "drop-copy")),
  );
  if (input.sessions.length === 1 && onDropCopy.length > 0) {
    const found = `the input has one FIX session, ${input.sessions[0]}, and the chosen steps include the drop copy's`;
    yield { id: "one-session", level: "warning", found, advice: "capture or log both order entry and the drop copy" };
  }
}

/** FIX asks for these only once the message that needs them has come, which a trial may lack. */
function* venueTagFindings(checklist: Checklist, result: Result | undefined): Iterable<Finding> {
  const unset = (name: string): boolean => checklist.settings.get(name)?.value === undefined;
  const stepsOn = (type: string): string[] => stepsWith(checklist, ({ types }) => types.includes(type));
  const offered = (result?.steps ?? [])
    .flatMap(({ checks }) => checks)
    .map(({ observed }) => /; the input's non-standard tags .*/.exec(observed)?.[0])
    .find(Boolean);
  const names = ["availabilityTag", "unavailableValue"].filter(unset);
  const steps = stepsOn("unread-availability");
  if (names.length > 0 && steps.length > 0) {
    yield {
      id: "setting",
      level: "problem",
      found: `without ${listed(names)}, Contract Availability (35=UC) cannot be read${offered ?? ""}`,
      advice: `look in the venue's FIX specification, and ${howToSet(names)}`,
      steps,
    };
  }
  if (
    unset("cancelOnDisconnectTag") &&
    unset("cancelOnDisconnect") &&
    [...stepsOn("logon"), ...stepsOn("orders")].length > 0
  ) {
    yield {
      id: "setting",
      level: "warning",
      found: "nothing says whether cancel on disconnect is on, so the operator will be asked",
      advice: "give --set cancelOnDisconnectTag=TAG, or --set cancelOnDisconnect=true or false",
    };
  }
}
