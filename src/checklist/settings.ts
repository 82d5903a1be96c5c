import { UserError } from "../base/errors.js";
import { describeType, parseValue, type Value } from "../base/values.js";
import type { Warnings } from "../base/warnings.js";
import { closest, suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Protocol, Settings } from "../protocols/protocol.js";
import type { Answers } from "./answers.js";
import type { Loaded } from "./load.js";
import type { Setting, Step } from "./model.js";
import type { LibraryText } from "./schema.js";
import type { Site } from "./site.js";

/** The protocol's settings and those that the files declare, with their defaults. A later file's default wins. */
export function declaredSettings(protocol: Protocol, files: readonly Loaded<LibraryText>[]): Map<string, Setting> {
  const settings = new Map<string, Setting>();
  for (const [name, { type, about, default: typed }] of Object.entries(protocol.settings)) {
    settings.set(name, {
      type,
      about,
      value: typed === undefined ? undefined : parseValue(typed, type),
      origin: "default",
    });
  }
  for (const { text, spot } of files) {
    for (const [name, written] of Object.entries(text.settings ?? {})) {
      const here = spot.at("settings", name);
      const known = settings.get(name);
      const type = known?.type ?? written.type;
      if (type === undefined) {
        const near = closest(name, [...settings.keys()]);
        here.failKey(`no setting "${name}"`, near ? `did you mean "${near}"?` : "to declare one, give it a type");
        continue;
      }
      if (written.type && written.type !== type) here.at("type").fail(`"${name}" has a type already`, "leave it out");
      const setting: Setting = {
        type,
        about: written.about ?? known?.about ?? "",
        value: known?.value,
        origin: "default",
      };
      if (written.default) assign(setting, name, written.default.join(", "), here.at("default"));
      settings.set(name, setting);
    }
  }
  return settings;
}

/** One site file may serve several checklists, so a setting that is not this one's is a mistake only if misspelt. */
export function applySite(settings: Map<string, Setting>, site: Site | undefined, warnings: Warnings): void {
  for (const { name, typed, spot } of site?.settings ?? []) {
    const setting = settings.get(name);
    if (setting) {
      assign(setting, name, typed, spot);
      setting.origin = "site file";
      continue;
    }
    const near = site?.elsewhere.has(name) ? undefined : closest(name, [...settings.keys()]);
    if (near) spot.failKey(`no setting "${name}"`, `did you mean "${near}"?`);
    if (!site?.elsewhere.has(name))
      warnings.add(`${spot.file.name} line ${spot.line}: "${name}" is no setting of this checklist`);
  }
}

/** Takes --set's NAME=VALUE. */
export function applyAssignments(settings: Map<string, Setting>, assignments: readonly string[]): void {
  for (const assignment of assignments) {
    const [, name = "", typed = ""] = /^\s*([^=]+?)\s*=(.*)$/s.exec(assignment) ?? [];
    if (name === "") throw new UserError(`--set takes NAME=VALUE, not "${assignment}"`);
    const setting = settings.get(name);
    if (!setting) throw new UserError(`--set: no setting "${name}"; ${suggestion(name, [...settings.keys()])}`);
    setting.value = parseValue(typed, setting.type);
    setting.origin = "--set";
    if (setting.value === undefined)
      throw new UserError(`--set ${name} takes ${describeType(setting.type)}, not "${typed}"`);
  }
}

export function settingValues(settings: ReadonlyMap<string, Setting>): Settings {
  return Object.fromEntries([...settings].map(([name, { value }]) => [name, value]));
}

function assign(setting: Setting, name: string, typed: string, spot: Spot): void {
  setting.value = parseValue(typed, setting.type);
  if (setting.value === undefined) spot.fail(`"${name}" cannot be "${typed}"`, `write ${describeType(setting.type)}`);
}

/** Reads values that a checklist gives its settings under some condition, and assigns none. */
export function readSettings(
  settings: ReadonlyMap<string, Setting>,
  typed: Readonly<Record<string, string>>,
  spot: Spot,
): [Setting, Value | undefined][] {
  return Object.entries(typed).map(([name, text]) => {
    const setting =
      settings.get(name) ?? spot.at(name).failKey(`no setting "${name}"`, suggestion(name, [...settings.keys()]));
    const copy = { ...setting };
    assign(copy, name, text, spot.at(name));
    return [setting, copy.value];
  });
}

/** The settings that the operator's ticked boxes give, where the user has not given them. */
export function settingsSetBy(
  answers: Answers,
  steps: readonly Step[],
  settings: ReadonlyMap<string, Setting>,
): [string, Value | undefined][] {
  return steps.flatMap(({ id, sets }) =>
    Object.entries(sets[answers.get(id)?.answer ?? ""] ?? {}).flatMap(
      ([name, typed]): [string, Value | undefined][] => {
        const setting = settings.get(name);
        return setting?.origin === "default" ? [[name, parseValue(typed, setting.type)]] : [];
      },
    ),
  );
}
