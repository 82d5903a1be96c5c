import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { UserError } from "../base/errors.js";
import { packaged, packagedNames } from "../base/package.js";
import { closest, listed, suggestion } from "../base/words.js";
import { conform } from "../base/yaml/shape.js";
import { Spot, YamlFile } from "../base/yaml/yaml-file.js";
import { type ChecklistText, checklistSchema, type LibraryText, librarySchema } from "./schema.js";

export interface Loaded<T> {
  text: T;
  spot: Spot;
}

/** A checklist as it was written, with the files that it includes, those that others depend on first. */
export interface LoadedChecklist extends Loaded<ChecklistText> {
  libraries: Loaded<LibraryText>[];
}

/** `name` is a built-in id, or the path of a YAML file. */
export function checklistPath(name: string): string {
  const builtIn = packagedNames("checklists");
  if (builtIn.includes(name.toLowerCase())) return packaged(`checklists/${name.toLowerCase()}.yaml`);
  if (/\.(pcap|pcapng|cap|gz|log)\d*$/i.test(name)) {
    throw new UserError(`${name} looks like an input; the checklist comes first, and "certsheet list" names them`);
  }
  if (existsSync(name) || /[\\/]|\.ya?ml$/i.test(name)) return name;
  const begun = builtIn.filter((id) => id.startsWith(name.toLowerCase()));
  if (begun.length > 1) throw new UserError(`no checklist "${name}": choose from ${listed(begun, "or")}`);
  const near = begun[0] ?? closest(name, builtIn);
  throw new UserError(`no checklist "${name}": ${near ? `did you mean "${near}"?` : suggestion(name, builtIn)}`);
}

export async function loadChecklist(name: string): Promise<LoadedChecklist> {
  return checklistFrom(await YamlFile.read(checklistPath(name)));
}

export async function checklistFrom(file: YamlFile): Promise<LoadedChecklist> {
  const main = { text: conform(file, checklistSchema), spot: new Spot(file) };
  return { ...main, libraries: await includedBy(main) };
}

export async function includedBy(
  { text, spot }: Loaded<LibraryText>,
  seen = new Set([resolve(spot.file.name)]),
): Promise<Loaded<LibraryText>[]> {
  const libraries: Loaded<LibraryText>[] = [];
  for (const [index, name] of (text.include ?? []).entries()) {
    const path = findBeside(name, spot.at("include", index), "checklists/shared");
    if (seen.has(resolve(path))) continue;
    seen.add(resolve(path));
    const file = await YamlFile.read(path);
    const library = { text: conform(file, librarySchema), spot: new Spot(file) };
    if (library.text.protocol !== text.protocol) {
      spot
        .at("include", index)
        .fail(`${name} is for protocol ${library.text.protocol}`, "include one for this protocol");
    }
    libraries.push(...(await includedBy(library, seen)), library);
  }
  return libraries;
}

/** A file that the one at `spot` names: by a path from its own folder, or by a name in the package's `folder`. */
export function findBeside(name: string, spot: Spot, folder: string): string {
  const builtIn = packagedNames(folder);
  if (builtIn.includes(name)) return packaged(`${folder}/${name}.yaml`);
  const path = isAbsolute(name) ? name : join(dirname(spot.file.name), name);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  return spot.fail(`there is no file ${path}, and no built-in "${name}"`, suggestion(name, builtIn));
}
