import { formatNumbers } from "../base/ranges.js";
import { formatValue, type Scalar, type ValueType } from "../base/values.js";
import { listed, suggestion } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { EventType, Vocabulary } from "../protocols/events.js";
import type { CoverItem, Operand, Pattern, Test } from "./model.js";
import type { PatternText } from "./schema.js";
import type { Scope } from "./scope.js";

const OPERATORS = ["is", "not", "min", "max"] as const;
const WORDING = { is: "", not: "other than ", min: "at least ", max: "at most " };
const WITH = "with ";
const CARRIED = /^\$(\w+)\.(\w+)(?:\s*([+-])\s*(\d+))?$/;

const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Reads one check's event patterns against a protocol's vocabulary, in the order in which they match. */
export class PatternReader {
  /** The event types behind each name given with `as` so far. */
  private readonly aliases = new Map<string, readonly string[]>();

  constructor(
    private readonly protocol: string,
    private readonly vocabulary: Vocabulary,
    private readonly scope: Scope,
  ) {}

  /** `must` says whether a pattern here may, or has to, assert something of the events that it picks. */
  all(written: readonly PatternText[] | undefined, spot: Spot, must: "may" | "has to" | "may not"): Pattern[] {
    if (written?.length === 0) spot.fail("there is no event here", "name one, as in { event: ... }");
    return (written ?? []).map((text, index) => {
      const here = spot.at(index);
      const pattern = this.one(text, here);
      if (text.must && must === "may not")
        here.at("must").failKey('"must" has no meaning here', 'use it in "expect" or "every"');
      if (pattern.must.length === 0 && must === "has to")
        here.fail('"every" asserts nothing', 'add "must: { field: value }"');
      return pattern;
    });
  }

  /** The type of a field that all of `types` have. */
  fieldType(types: readonly string[], field: string, spot: Spot, part: "key" | "value" = "key"): ValueType {
    const [type = "text"] = types.map((name) => {
      const { fields } = this.vocabulary[name] as EventType;
      if (Object.hasOwn(fields, field)) return fields[field]?.type;
      const words = [`event "${name}" has no field "${field}"`, suggestion(field, Object.keys(fields))] as const;
      return part === "key" ? spot.failKey(...words) : spot.fail(...words);
    });
    return type;
  }

  /** "$alias.field", if that is what `typed` is. Every event also has `time`. */
  carried(typed: string, spot: Spot): Operand | undefined {
    const [, alias, field = "", sign, amount] = CARRIED.exec(typed) ?? [];
    if (alias === undefined) return undefined;
    const types = this.aliases.get(alias);
    if (!types) return spot.fail(`no earlier event is named "${alias}"`, `add "as: ${alias}" to the one that you mean`);
    if (field !== "time") this.fieldType(types, field, spot, "value");
    return { alias, field, plus: amount ? Number(sign + amount) : 0 };
  }

  coverItems(types: readonly string[], written: Record<string, unknown>, spot: Spot): CoverItem[] {
    return Object.entries(written).map(([field, wanted]): CoverItem => {
      const here = spot.at(field);
      const type = this.fieldType(types, field, here);
      if (!isMap(wanted) || wanted.event === undefined) {
        // Each listed value, and each number of a range, has to be seen on its own.
        const tests = [wanted].flat().flatMap((each, index) => this.tests(field, type, each, here.at(index)));
        const apart = (test: Test): Test[] =>
          test.operator === "is" ? test.operands.map((operand) => worded(field, "is", [operand], type)) : [test];
        return { field, tests: tests.flatMap(apart).map((test) => this.reworded(types, test)) };
      }
      const { field: sourceField = field, except = [], event, ...rest } = wanted;
      const source = this.one({ event: [event].flat().map(String), ...rest }, here);
      this.fieldType(source.types, String(sourceField), here.at("field"), "value");
      const excepted = [except].flat().flatMap((each) => this.scope.values(String(each), type, here.at("except")));
      return { field, source, sourceField: String(sourceField), except: excepted };
    });
  }

  private one({ event: types, as: alias, must = {}, ...picks }: PatternText, spot: Spot): Pattern {
    if (types.length === 0) spot.at("event").fail('"event" is missing', suggestion("", Object.keys(this.vocabulary)));
    types.forEach((type, index) => {
      if (Object.hasOwn(this.vocabulary, type)) return;
      const hint = suggestion(type, Object.keys(this.vocabulary));
      spot.at("event", index).fail(`no event "${type}" in protocol ${this.protocol}`, hint);
    });
    const read = (written: Record<string, unknown>, at: Spot): Test[] =>
      Object.entries(written).flatMap(([field, wanted]) =>
        this.tests(field, this.fieldType(types, field, at.at(field)), wanted, at.at(field)),
      );
    const [tests, musts] = [read(picks, spot), read(must, spot.at("must"))];
    if (alias) this.aliases.set(alias, types);
    return {
      types,
      tests,
      must: musts.map((test) => this.reworded(types, test)),
      alias,
      ...this.wording(types, tests),
    };
  }

  /** Where a field says "with free text", a test for that value reads "free text", and not "hasFreeText true". */
  private reworded([type = ""]: readonly string[], test: Test): Test {
    const value = onlyValue(test);
    const phrase = value === undefined ? undefined : this.vocabulary[type]?.fields[test.field]?.say?.(value);
    return phrase?.startsWith(WITH) ? { ...test, text: phrase.slice(WITH.length) } : test;
  }

  private wording(types: readonly string[], tests: readonly Test[]): Pick<Pattern, "noun" | "text"> {
    const eventTypes = types.map((type) => this.vocabulary[type] as EventType);
    let noun = listed([...new Set(eventTypes.map((type) => type.noun))], "or");
    const phrases: string[] = [];
    const plain: string[] = [];
    for (const test of tests) {
      const { field, operator, operands, text } = test;
      const { call, say } = eventTypes[0]?.fields[field] ?? {};
      const [only, ...more] = operands;
      const value = onlyValue(test);
      const same =
        operator === "is" && only && "alias" in only && only.field === field && only.plus === 0 && more.length === 0;
      if (operator === "not" && operands.length === 0) continue;
      if (same) phrases.push(`on the same ${field}`);
      else if (value !== undefined && call) noun = call(value);
      else if (value === undefined || !say) plain.push(text);
      else if (say(value).startsWith(WITH)) plain.push(say(value).slice(WITH.length));
      else phrases.push(say(value));
    }
    return { noun, text: [noun, plain.length > 0 && `with ${listed(plain)}`, ...phrases].filter(Boolean).join(" ") };
  }

  private tests(field: string, type: ValueType, wanted: unknown, spot: Spot): Test[] {
    if (!isMap(wanted)) return [worded(field, "is", this.operands(wanted, type, spot), type)];
    if (Object.keys(wanted).length === 0) spot.fail(`"${field}" has no value`, "give it one, or leave it out");
    return Object.entries(wanted).map(([key, value]) => {
      const here = spot.at(key);
      const operator =
        OPERATORS.find((each) => each === key) ?? here.failKey(`unknown key "${key}"`, suggestion(key, OPERATORS));
      const operands = this.operands(value, type, here);
      const bound = operator === "min" || operator === "max";
      if (bound && type !== "number" && type !== "duration")
        here.failKey(`"${field}" is not a number`, 'use "is" or "not"');
      if (bound && operands.length > 1) here.fail(`"${key}" takes one value`, "write one");
      return worded(field, operator, operands, type);
    });
  }

  private operands(wanted: unknown, type: ValueType, spot: Spot): Operand[] {
    if (Array.isArray(wanted) && wanted.length === 0)
      spot.fail("this list is empty", "give it a value, or leave it out");
    return [wanted].flat().flatMap((typed, index): Operand[] => {
      const here = spot.at(index);
      if (typeof typed !== "string") return here.fail("this has the wrong form", "write a value or a list of values");
      if (typed === "null") return [{ value: null }];
      const carried = this.carried(typed, here);
      return carried
        ? [carried]
        : this.scope.values(typed, type === "numbers" ? "number" : type, here).map((value) => ({ value }));
    });
  }
}

/** The one value that the test asks for, if that is all it does. */
function onlyValue({ operator, operands: [only, ...more] }: Test): Scalar | undefined {
  return operator === "is" && only && "value" in only && more.length === 0 ? only.value : undefined;
}

function worded(field: string, operator: Test["operator"], operands: readonly Operand[], type: ValueType): Test {
  const values = operands.flatMap((operand) => ("value" in operand ? [operand.value] : []));
  const words = operands.map((operand) => {
    if ("value" in operand)
      return operand.value === "" ? "blank" : formatValue(operand.value, type === "duration" ? type : "text");
    const plus = operand.plus === 0 ? "" : ` ${operand.plus < 0 ? "-" : "+"} ${Math.abs(operand.plus)}`;
    return `the ${operand.alias}'s ${operand.field}${plus}`;
  });
  const asRanges = values.length > 3 && values.length === operands.length && values.every(Number.isInteger);
  const text = asRanges ? formatNumbers(values as number[]) : listed(words, "or") || "none";
  const link = operator === "is" && values.length < operands.length ? "equal to " : WORDING[operator];
  return { field, operator, operands, text: `${field} ${link}${text}` };
}
