import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { UserError } from "../base/errors.js";
import type { Warnings } from "../base/warnings.js";
import { grouped, suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import { findInputs } from "../capture/inputs.js";
import type { InputSummary } from "../capture/merge.js";

/** The run's inputs, where they are now. */
export class Captures {
  constructor(
    private readonly inputs: readonly InputSummary[],
    /** Files and folders from --input. */
    private readonly moved: readonly string[],
    private readonly warnings: Warnings,
  ) {}

  /** The paths of the input that a binding names, or of all. */
  async paths(name: string | undefined, spot: Spot): Promise<string[]> {
    const wanted = this.inputs.filter(
      ({ file }) => name === undefined || file === name || file.replaceAll("\\", "/").endsWith(`/${name}`),
    );
    if (wanted.length === 0) {
      const names = this.inputs.map(({ file }) => basename(file));
      spot.at("input").fail(`the run has no input${name ? ` "${name}"` : ""}`, suggestion(name ?? "", names));
    }
    const offered = await findInputs(this.moved, this.warnings);
    const paths: string[] = [];
    for (const { file, path, bytes } of wanted) {
      if (path === null)
        throw new UserError(`the run read ${file} from a pipe, which cannot be read again; judge a saved capture`);
      const namesakes = offered.filter((each) => basename(each.path) === basename(file.replaceAll("\\", "/")));
      const renamed = offered.filter(({ size, folder }) => size === bytes && folder === undefined);
      const found = namesakes.find(({ size }) => size === bytes) ?? namesakes[0];
      const unique = renamed.length === 1 && this.inputs.filter((each) => each.bytes === bytes).length === 1;
      const now = (found ?? (unique ? renamed[0] : undefined))?.path ?? path;
      const size = (await stat(now).catch(() => undefined))?.size;
      if (size === undefined) throw new UserError(`the run's input ${path} is not there; say where it is with --input`);
      if (size !== bytes) {
        throw new UserError(
          `${now} is not the capture that was judged: it has ${grouped(size)} bytes, and the run read ${grouped(bytes)}; name the original with --input, or judge again`,
        );
      }
      paths.push(now);
    }
    return paths;
  }
}
