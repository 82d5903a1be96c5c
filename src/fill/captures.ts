import type { Warnings } from "../base/warnings.js";
import { suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import { findInputs } from "../capture/inputs.js";
import type { Result } from "../judge/result.js";
import { fileNameOf, locate } from "../run/locate.js";

/** The run's inputs, where they are now. */
export class Captures {
  constructor(
    private readonly result: Result,
    /** Files and folders from --input. */
    private readonly moved: readonly string[],
    private readonly warnings: Warnings,
  ) {}

  /** The paths of the input or merged run that a binding names; or of all, less those of runs that were wholly replaced. */
  async paths(name: string | undefined, spot: Spot): Promise<string[]> {
    const { inputs, steps, runs = [] } = this.result;
    const wanted = inputs.filter(({ file, run }) =>
      name === undefined
        ? run === undefined || steps.some((step) => step.run === run)
        : file === name || run === name || file.replaceAll("\\", "/").endsWith(`/${name}`),
    );
    if (wanted.length === 0) {
      const names = [...inputs.map(({ file }) => fileNameOf(file)), ...runs.map((run) => run.name)];
      spot.at("input").fail(`the run has no input${name ? ` "${name}"` : ""}`, suggestion(name ?? "", names));
    }
    const offered = await findInputs(this.moved, this.warnings);
    const paths = new Set<string>();
    for (const input of wanted) paths.add(await locate(input, offered));
    return [...paths];
  }
}
