/** certsheet as a library. docs/library.md describes it. */

export { UserError } from "./base/errors.js";
export type { Evidence } from "./base/place.js";
export { type Mistake, MistakeError } from "./base/yaml/mistake.js";
export type { CheckResult, Finding, Result, StepResult, Verdict } from "./judge/result.js";
export { type DecodeOptions, decode } from "./library/decode.js";
export { type RunOptions, run } from "./library/run.js";
export type { Message } from "./protocols/protocol.js";
