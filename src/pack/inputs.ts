import { sha256OfFile } from "../base/digest.js";
import type { Warnings } from "../base/warnings.js";
import { findInputs } from "../capture/inputs.js";
import type { Result, RunInput } from "../judge/result.js";
import { fileNameOf, locate, MissingInput } from "../run/locate.js";

export interface PackedInput {
  input: RunInput;
  /** What the pack calls it. */
  name: string;
  /** Where it is now, if it can be read. */
  path?: string;
  sha256: string | null;
}

/** Each input's file name; with its folders, and then its run, only where two different files would share one. */
export function inputNames({ inputs }: Result): string[] {
  const identity = ({ sha256, path, run }: RunInput): string => sha256 ?? `${run} ${path}`;
  const forms = [
    ({ file }: RunInput): string => fileNameOf(file),
    ({ file }: RunInput): string => file,
    ({ file, run }: RunInput): string => `${run}/${file}`,
  ];
  const owners = forms.map((form) => {
    const byName = new Map<string, Set<string>>();
    for (const input of inputs) byName.set(form(input), (byName.get(form(input)) ?? new Set()).add(identity(input)));
    return byName;
  });
  return inputs.map((input) => {
    const form = forms.find((each, index) => owners[index]?.get(each(input))?.size === 1);
    return form?.(input) ?? input.file;
  });
}

/** Finds each input, and refuses one that is not what the run judged. */
export async function findPackedInputs(
  result: Result,
  options: { input?: readonly string[]; allowMissing?: boolean },
  warnings: Warnings,
): Promise<PackedInput[]> {
  const offered = await findInputs(options.input ?? [], warnings);
  const names = inputNames(result);
  const places = new Map<string, string>();
  const packed: PackedInput[] = [];
  for (const [index, input] of result.inputs.entries()) {
    const name = names[index] as string;
    const entry: PackedInput = { input, name, sha256: input.sha256 ?? null };
    packed.push(entry);
    if (input.path === null) {
      warnings.add(
        `${name} was a pipe, which cannot be hashed or read again, so the pack has no SHA-256 and no evidence for it; judge a saved capture to have both`,
      );
      continue;
    }
    try {
      // One capture may have been judged in several runs, a section in each.
      const key = `${input.sha256} ${input.bytes} ${input.path}`;
      entry.path = places.get(key) ?? (await locate(input, offered));
      places.set(key, entry.path);
    } catch (error) {
      if (!(error instanceof MissingInput)) throw error;
      if (!options.allowMissing)
        throw new MissingInput(`${error.message}, or add --allow-missing to pack without its frames`);
      warnings.add(`${name} was not there when the pack was made, so its evidence is left out`);
      continue;
    }
    if (entry.sha256) continue;
    entry.sha256 = await sha256OfFile(entry.path, input.bytes);
    warnings.add(`the run recorded only the size of ${name}; its SHA-256 was taken when the pack was made`);
  }
  return packed;
}
