import type { Checklist } from "../checklist/model.js";
import type { Result } from "../judge/result.js";
import type { Context } from "../protocols/protocol.js";
import type { Wanted } from "./capture-plan.js";
import type { Holdings } from "./diagnosis.js";
import type { Survey } from "./survey.js";

/** What was learnt from an input. */
export interface Trial {
  input: Holdings;
  survey: Survey;
  result: Result;
}

/** What findings are drawn from. */
export interface Examination {
  checklist: Checklist;
  context: Context;
  wanted: Wanted;
  /** Undefined where no input was given. */
  trial: Trial | undefined;
}
