import { UserError } from "../base/errors.js";

/** Captures, logs, or folders of them. "-" is standard input. */
export type Inputs = string | readonly string[];

export function pathsOf(inputs: Inputs): string[] {
  const paths = [inputs].flat();
  if (paths.length === 0 || paths.some((path) => typeof path !== "string"))
    throw new UserError("give the path of a capture or a log, or a list of paths");
  return paths;
}
