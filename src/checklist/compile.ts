import { UserError } from "../base/errors.js";
import { packaged } from "../base/package.js";
import type { Millis } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import { suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import { parseDate, Zone } from "../base/zone.js";
import type { Protocol } from "../protocols/protocol.js";
import { loadProtocol } from "../protocols/registry.js";
import { compileCheck } from "./checks.js";
import { findBeside, type Loaded, type LoadedChecklist } from "./load.js";
import type { Check, Checklist, Cue, Step, Window } from "./model.js";
import type { CheckText, StepText } from "./schema.js";
import { type Parameter, Scope } from "./scope.js";
import { splitList } from "./select.js";
import { applyAssignments, applySite, declaredSettings, readSettings } from "./settings.js";
import type { Site } from "./site.js";
import { ALWAYS, Timetable } from "./windows.js";

export interface CompileOptions {
  date?: string;
  role?: string;
  site?: Site;
  /** NAME=VALUE. */
  set?: readonly string[];
  /** The sections that were chosen, if any were. */
  section?: readonly string[];
}

export async function compile(
  loaded: LoadedChecklist,
  options: CompileOptions = {},
  warnings = new Warnings(),
): Promise<Checklist> {
  const { text, spot, libraries } = loaded;
  const protocol = await loadProtocol(text.protocol);
  const settings = declaredSettings(protocol, [...libraries, loaded]);
  const chosen = options.section?.length ? splitList(options.section) : undefined;
  for (const [index, { id, ifLeftOut = {} }] of (text.sections ?? []).entries()) {
    const values = readSettings(settings, ifLeftOut, spot.at("sections", index, "ifLeftOut"));
    if (chosen && !chosen.includes(id)) for (const [setting, value] of values) setting.value = value;
  }
  for (const [index, { sets = {}, boxes = [] }] of text.steps.entries()) {
    for (const [box, values] of Object.entries(sets)) {
      const here = spot.at("steps", index, "sets", box);
      if (!boxes.includes(box)) here.failKey(`no box "${box}"`, suggestion(box, boxes));
      readSettings(settings, values, here);
    }
  }
  applySite(settings, options.site, warnings);
  applyAssignments(settings, options.set ?? []);
  const date = options.date === undefined ? text.date : parseDate(options.date);
  if (options.date !== undefined && !date)
    throw new UserError(`--date takes a date as 2026-07-25, not "${options.date}"`);
  const zone = new Zone(text.zone);
  const role = chooseRole(text.roles ?? [], options.role);
  if (text.steps.length === 0) spot.at("steps").fail("the checklist has no steps", 'add "steps: ..."');
  for (const name of Object.keys(text.drafts ?? {})) {
    if (!/^\w[\w-]*\.txt$/.test(name))
      spot.at("drafts", name).failKey(`"${name}" is not a name for a draft`, "write it as confirmation.txt");
  }
  refuseRepeats(text.steps, spot.at("steps"), "step");
  refuseRepeats(text.sections ?? [], spot.at("sections"), "section");
  const compiler = new StepCompiler(loaded, protocol, new Scope(settings), new Timetable(date, zone), role);
  return {
    id: text.id,
    title: text.title ?? text.id,
    source: text.source,
    protocolId: text.protocol,
    protocol,
    date,
    zone,
    layout: text.layout
      ? findBeside(text.layout, spot.at("layout"), "templates")
      : packaged(`templates/${text.protocol}.yaml`),
    drafts: text.drafts ?? {},
    role,
    sections: (text.sections ?? []).map(({ id, title }) => ({ id, title })),
    settings,
    steps: text.steps.map((step, index) => compiler.step(step, spot.at("steps", index))),
  };
}

function chooseRole(roles: readonly string[], asked: string | undefined): string | undefined {
  if (asked === undefined) return roles[0];
  if (roles.length === 0) throw new UserError("--role: this checklist has no roles");
  const role = roles.find((each) => each.toLowerCase() === asked.toLowerCase());
  if (role === undefined) throw new UserError(`--role: no role "${asked}"; ${suggestion(asked, roles)}`);
  return role;
}

/** The index of the first item whose id an earlier one has, or -1. */
function firstRepeat(items: readonly { id: string }[]): number {
  const ids = new Set<string>();
  return items.findIndex(({ id }) => ids.has(id) || !ids.add(id));
}

function refuseRepeats(items: readonly { id: string }[], spot: Spot, what: string): void {
  const index = firstRepeat(items);
  if (index >= 0) spot.at(index, "id").fail(`there are two ${what}s "${items[index]?.id}"`, "give each its own id");
}

interface Surroundings {
  scope: Scope;
  window: Window;
  applies: boolean;
  /** The definitions that are being expanded. */
  using: readonly string[];
}

const USE_KEYS = ["use", "with", "window", "roles"];
const MOST_CHECKS = 10_000;

class StepCompiler {
  private readonly definitions = new Map<string, Loaded<readonly CheckText[]>>();
  private readonly starts: Millis[];
  private compiled = 0;

  constructor(
    private readonly loaded: LoadedChecklist,
    private readonly protocol: Protocol,
    private readonly scope: Scope,
    private readonly timetable: Timetable,
    private readonly role: string | undefined,
  ) {
    for (const { text, spot } of [...loaded.libraries, loaded]) {
      for (const [name, checks] of Object.entries(text.define ?? {})) {
        this.definitions.set(name, { text: checks, spot: spot.at("define", name) });
      }
    }
    this.starts = loaded.text.steps.flatMap(({ window }, index) =>
      window ? [timetable.start(window, loaded.spot.at("steps", index, "window"), scope)] : [],
    );
  }

  step(text: StepText, spot: Spot): Step {
    const { id, title, section, actionBy, description, expected, reading, instead, ask, boxes = [] } = text;
    const sections = (this.loaded.text.sections ?? []).map((each) => each.id);
    if (section !== undefined && !sections.includes(section)) {
      spot.at("section").fail(`no section "${section}"`, suggestion(section, sections));
    }
    const others = this.loaded.text.steps.map((step) => step.id).filter((other) => other !== id);
    if (instead !== undefined && !others.includes(instead))
      spot.at("instead").fail(`no other step "${instead}"`, suggestion(instead, others));
    if (!text.checks?.length && ask === undefined) spot.fail(`step ${id} decides nothing`, 'add "checks" or "ask"');
    for (const [index, box] of (text.passes ?? []).entries()) {
      if (!boxes.includes(box)) spot.at("passes", index).fail(`no box "${box}"`, suggestion(box, boxes));
    }
    const scope = this.scope.fresh();
    const window = text.window ? this.timetable.window(text.window, spot.at("window"), scope, this.starts) : ALWAYS;
    const applies = this.isForRole(text.roles, spot);
    const checks = this.checks(text.checks ?? [], spot.at("checks"), { scope, window, applies, using: [] });
    const repeated = checks[firstRepeat(checks)];
    if (repeated) spot.at("checks").failKey(`step ${id} has two checks "${repeated.id}"`, "give each its own id");
    const passes = text.passes ?? boxes.slice(0, 1);
    const filled = reading && scope.fill(reading, spot);
    const rehearse = this.cue(text, spot.at("rehearse"), window);
    return {
      id,
      title,
      section,
      applies,
      actionBy,
      description,
      expected,
      reading: filled,
      window,
      checks,
      instead,
      ask,
      boxes,
      passes,
      sets: text.sets ?? {},
      rehearse,
    };
  }

  /** An act comes at the start of its step's window, unless it names a time. */
  private cue({ rehearse, window: written }: StepText, spot: Spot, window: Window): Cue | undefined {
    if (!rehearse) return undefined;
    const { act, at, with: values = {} } = rehearse;
    if (at === undefined) return { act, at: window.from, values, spot };
    const days = [Number(written?.day ?? 0), Number(written?.day ?? 0) + 1];
    const times = days.map((day) => this.timetable.start({ from: at, day: String(day) }, spot.at("at"), this.scope));
    const time = times.find((each) => each >= window.from && each < window.to);
    return {
      act,
      at: time ?? spot.at("at").fail(`${at} is outside the step's window`, "pick a time in it"),
      values,
      spot,
    };
  }

  /** Another role's checks are compiled too, so that their mistakes show, and then left out. */
  private checks(texts: readonly CheckText[], list: Spot, around: Surroundings): Check[] {
    return texts.flatMap((text, index) => {
      const spot = list.at(index);
      if (++this.compiled > MOST_CHECKS) spot.fail(`the checklist has more than ${MOST_CHECKS} checks`, "split it");
      const scope = around.scope.fresh(new Set(around.scope.missing));
      const window = text.window
        ? this.timetable.window(text.window, spot.at("window"), scope, this.starts)
        : around.window;
      const applies = this.isForRole(text.roles, spot) && around.applies;
      if (text.use !== undefined)
        return this.use(text.use, text, spot, { scope, window, applies, using: around.using });
      const check = compileCheck(text, spot, {
        protocolId: this.loaded.text.protocol,
        protocol: this.protocol,
        scope,
        window,
      });
      return applies ? [check] : [];
    });
  }

  private use(name: string, text: CheckText, spot: Spot, around: Surroundings): Check[] {
    const stray = Object.keys(text).find((key) => !USE_KEYS.includes(key));
    if (stray) spot.at(stray).failKey(`"${stray}" does not go with "use"`, 'pass values under "with"');
    const definition =
      this.definitions.get(name) ??
      spot.at("use").fail(`nothing is defined as "${name}"`, suggestion(name, [...this.definitions.keys()]));
    if (around.using.includes(name)) spot.at("use").fail(`"${name}" uses itself`, "break the circle");
    const mentioned = [...JSON.stringify(definition.text).matchAll(/\$(\w+)/g)].map(([, each = ""]) => each);
    const parameters = new Map<string, Parameter>();
    for (const [key, typed] of Object.entries(text.with ?? {})) {
      const here = spot.at("with", key);
      if (!mentioned.includes(key))
        here.failKey(`"${name}" has no parameter "${key}"`, suggestion(key, [...new Set(mentioned)]));
      parameters.set(key, { typed, spot: here, scope: around.scope });
    }
    const inner = { ...around, scope: around.scope.with(parameters), using: [...around.using, name] };
    return this.checks(definition.text, definition.spot, inner);
  }

  /** Shared checks may name roles that this checklist does not have; its own may not. */
  private isForRole(roles: readonly string[] | undefined, spot: Spot): boolean {
    const known = this.loaded.text.roles ?? [];
    for (const [index, role] of (roles ?? []).entries()) {
      if (known.includes(role) || spot.file !== this.loaded.spot.file) continue;
      spot.at("roles", index).fail(`no role "${role}"`, suggestion(role, known));
    }
    return roles === undefined || (this.role !== undefined && roles.includes(this.role));
  }
}
