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

/** The handler's exports that a run judged, as inputs. No evidence is taken from them, so they need not be found again. */
function exportsOf({ tables }: Result): RunInput[] {
  return (tables.handlerExports ?? []).map(({ file, bytes, sha256, run }) => ({
    ...{ file: String(file), path: String(file), bytes: Number(bytes ?? 0), frames: 0, from: null, to: null },
    log: false,
    simulated: false,
    sha256: typeof sha256 === "string" ? sha256 : null,
    run: typeof run === "string" ? run : undefined,
  }));
}

/** The captures and logs, then the exports. Each has its file's name; with its folders, and then its run, only where two different files would share one. */
export function namedInputs(result: Result): PackedInput[] {
  const inputs = [...result.inputs, ...exportsOf(result)];
  const identity = ({ fingerprint, sha256, path, run }: RunInput): string => fingerprint ?? sha256 ?? `${run} ${path}`;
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
    return { input, name: form?.(input) ?? input.file, sha256: input.sha256 ?? null };
  });
}

/** Finds each input, and refuses one that is not what the run judged. */
export async function findPackedInputs(
  result: Result,
  options: { input?: readonly string[]; allowMissing?: boolean },
  warnings: Warnings,
): Promise<PackedInput[]> {
  const offered = await findInputs(options.input ?? [], warnings);
  const places = new Map<string, { path: string; sha256: string }>();
  const packed = namedInputs(result);
  for (const entry of packed) {
    const { input, name } = entry;
    if (!result.inputs.includes(input)) {
      if (!entry.sha256) warnings.add(`the run recorded no SHA-256 of the export ${name}; judge again to have one`);
      continue;
    }
    if (input.path === null) {
      warnings.add(
        `${name} was a pipe, which cannot be hashed or read again, so the pack has no SHA-256 and no evidence for it; judge a saved capture to have both`,
      );
      continue;
    }
    try {
      // One capture may have been judged in several runs, a section in each.
      const key = `${input.fingerprint} ${input.sha256} ${input.bytes} ${input.path}`;
      if (!places.has(key)) {
        const path = await locate(input, offered);
        places.set(key, { path, sha256: input.sha256 ?? (await sha256OfFile(path, input.bytes)) });
      }
      Object.assign(entry, places.get(key));
    } catch (error) {
      if (!(error instanceof MissingInput)) throw error;
      if (!options.allowMissing)
        throw new MissingInput(`${error.message}, or add --allow-missing to pack without its frames`);
      warnings.add(
        `${name} was not there when the pack was made, so its evidence${input.sha256 ? " is" : " and its SHA-256 are"} left out`,
      );
      continue;
    }
    if (!input.sha256 && !input.fingerprint)
      warnings.add(`the run recorded only the size of ${name}; its SHA-256 was taken when the pack was made`);
  }
  return packed;
}
