import { describeType, formatValue, parseValue, type Scalar, type ValueType } from "../base/values.js";
import { suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Setting } from "./model.js";

/** What a `use` passes with `with`. It is read where it is used, in the scope where it was written. */
export interface Parameter {
  typed: readonly string[];
  spot: Spot;
  scope: Scope;
}

/** Gives each $name in one check its value: a parameter's, else a setting's. */
export class Scope {
  constructor(
    private readonly settings: ReadonlyMap<string, Setting>,
    private readonly parameters: ReadonlyMap<string, Parameter> = new Map(),
    /** Collects the settings that were asked for and have no value. */
    readonly missing = new Set<string>(),
  ) {}

  /** The same names, for another check. */
  fresh(missing = new Set<string>()): Scope {
    return new Scope(this.settings, this.parameters, missing);
  }

  with(parameters: ReadonlyMap<string, Parameter>): Scope {
    return new Scope(this.settings, parameters, this.missing);
  }

  need(name: string, spot: Spot): Setting {
    const names = [...this.parameters.keys(), ...this.settings.keys()];
    const setting = this.settings.get(name) ?? spot.fail(`no setting or parameter "${name}"`, suggestion(name, names));
    if (setting.value === undefined) this.missing.add(name);
    return setting;
  }

  /** The texts that `typed` stands for. "$$" at the start is a plain "$". */
  expand(typed: string, spot: Spot): { typed: string; spot: Spot }[] {
    const name = /^\$(\w+)$/.exec(typed)?.[1];
    if (name === undefined) return [{ typed: typed.replace(/^\$\$/, "$"), spot }];
    const parameter = this.parameters.get(name);
    if (parameter) {
      const outer = parameter.scope.fresh(this.missing);
      return parameter.typed.flatMap((each, index) => outer.expand(each, parameter.spot.at(index)));
    }
    const { value, type } = this.need(name, spot);
    if (value === undefined) return [];
    if (type === "duration") return [{ typed: `${value}ms`, spot }];
    return Array.isArray(value)
      ? value.map((each) => ({ typed: String(each), spot }))
      : [{ typed: formatValue(value, type), spot }];
  }

  /** A number may be written as a range, which stands for each number in it. */
  values(written: string, type: ValueType, writtenAt: Spot): Scalar[] {
    return this.expand(written, writtenAt).flatMap(({ typed, spot }) => {
      const isRange = type === "number" && /^\d+ *- *\d+$/.test(typed);
      const value = parseValue(typed, isRange ? "numbers" : type);
      if (value !== undefined) return value;
      return spot.fail(
        `"${typed}" is not ${describeType(type)}`,
        typeof type === "string" ? undefined : suggestion(typed, type),
      );
    });
  }

  /** A duration or a number. Undefined if it was not written, or names a setting that has no value. */
  amount(written: string | undefined, type: "duration" | "number", spot: Spot): number | undefined {
    if (written === undefined) return undefined;
    const values = this.values(written, type, spot);
    if (values.length > 1) spot.fail(`"${written}" stands for several values`, "write one");
    return values[0] as number | undefined;
  }

  /** Text for people, with each $name that has a value filled in. */
  fill(text: string, spot: Spot): string {
    return text.replace(/\$(\w+)/g, (whole, name: string) => {
      const parameter = this.parameters.get(name);
      if (parameter) return parameter.scope.fill(parameter.typed.join(", "), spot);
      const setting = this.settings.get(name);
      return setting?.value === undefined ? whole : formatValue(setting.value, setting.type);
    });
  }
}
