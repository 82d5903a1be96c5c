import * as z from "zod";
import { UserError } from "../base/errors.js";
import { suggestion } from "../base/words.js";

/** Checks a caller's options. In plain JavaScript a misspelt `site` would otherwise be dropped, and its settings with it. */

export const word = z.union([z.string(), z.number()], "a string").transform(String).optional();
export const words = z
  .union([z.string(), z.number(), z.array(z.union([z.string(), z.number()]))], "a string or a list of strings")
  .transform((given) => [given].flat().map(String))
  .optional();

export function checkOptions<Shape extends z.ZodRawShape>(shape: Shape, given: object): z.output<z.ZodObject<Shape>> {
  const known = Object.keys(shape);
  const stray = Object.keys(given).find((key) => !known.includes(key));
  if (stray !== undefined) throw new UserError(`no option "${stray}"; ${suggestion(stray, known)}`);
  const parsed = z.object(shape).safeParse(given);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new UserError(`the option "${issue?.path.join(".")}" takes ${issue?.message}`);
}
