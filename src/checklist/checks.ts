import { formatDuration } from "../base/time.js";
import { listed } from "../base/words.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Protocol } from "../protocols/protocol.js";
import type { Check, Form, Pattern, Window } from "./model.js";
import { PatternReader } from "./patterns.js";
import type { CheckText } from "./schema.js";
import type { Scope } from "./scope.js";

type Key = keyof CheckText;

const COMMON: readonly Key[] = [
  "id",
  "title",
  "expected",
  "roles",
  "needs",
  "window",
  "each",
  "some",
  "except",
  "given",
];
const VERDICT: readonly Key[] = ["silence", "optional", "otherwise", "answer", "labels"];
const TRIGGERED: readonly Key[] = ["when", "after", "within"];

/** The keys that make each form of check, then the others that it may have. A key that would be ignored is refused. */
const FORMS: Readonly<Record<Form["kind"], readonly [makes: readonly Key[], takes: readonly Key[]]>> = {
  expect: [["expect"], [...TRIGGERED, "triggers", "never", "afterwards"]],
  rule: [
    ["never", "every", "failsOn"],
    [...TRIGGERED, "until", "partial"],
  ],
  throughout: [["throughout"], []],
  count: [["count"], ["atLeast", "atMost"]],
  cover: [["cover"], ["values"]],
};

export interface CheckContext {
  protocolId: string;
  protocol: Protocol;
  scope: Scope;
  window: Window;
}

export function compileCheck(
  text: CheckText,
  spot: Spot,
  { protocolId, protocol, scope, window }: CheckContext,
): Check {
  const id = text.id ?? spot.fail('"id" is missing', 'add "id: ..." here');
  const kind = kindOf(text, spot);
  const reader = new PatternReader(protocolId, protocol.events, scope);
  for (const [index, name] of (text.needs ?? []).entries()) scope.need(name, spot.at("needs", index));
  const duration = (key: "after" | "within" | "silence"): number | undefined =>
    scope.amount(text[key], "duration", spot.at(key));
  const given = reader.all(text.given, spot.at("given"), "may not");
  const triggers = reader.all(text.when, spot.at("when"), "may not");
  const form = formOf(kind, text, spot, reader, scope);
  // With `triggers` and no `when`, each event that the first expectation picks starts the sequence.
  const when = form.kind === "expect" && text.triggers && !text.when ? form.sequence.slice(0, 1) : triggers;
  const { answer } = text;
  if ((kind === "throughout" || text.afterwards !== undefined) && !Number.isFinite(window.to)) {
    spot.fail("this check needs a window with an end", 'give the step "window: { from: ..., to: ... }"');
  }
  const timing = {
    after: duration("after") ?? 0,
    within: duration("within"),
    silence: duration("silence") ?? protocol.longestSilence,
  };
  return {
    id,
    title: text.title ?? id.replaceAll("-", " "),
    expected: text.expected === undefined ? describe(form, triggers, timing) : scope.fill(text.expected, spot),
    form,
    window,
    group: groupOf(text, spot, [...when, ...patternsOf(form)], reader, scope),
    given,
    when,
    triggers: text.triggers ?? "every",
    ...timing,
    optional: text.optional ?? text.failsOn !== undefined,
    partial: text.partial ?? false,
    otherwise: text.otherwise ?? (kind === "cover" ? "not-observed" : "fail"),
    answer:
      answer === undefined
        ? undefined
        : (reader.carried(answer, spot.at("answer")) ?? { value: scope.fill(answer, spot) }),
    labels: text.labels ?? {},
    missing: [...scope.missing],
  };
}

/** Every pattern that a form listens for. */
export function patternsOf(form: Form): Pattern[] {
  switch (form.kind) {
    case "expect":
      return [...form.sequence, ...form.never];
    case "rule":
      return [...form.never, ...form.every, ...form.until];
    case "cover":
      return [...form.patterns, ...form.items.flatMap((item) => ("source" in item ? [item.source] : []))];
    default:
      return [...form.patterns];
  }
}

function kindOf(text: CheckText, spot: Spot): Form["kind"] {
  const kinds = Object.keys(FORMS) as Form["kind"][];
  const makers = kinds.flatMap((each) => FORMS[each][0]);
  const kind =
    kinds.find((each) => FORMS[each][0].some((key) => text[key] !== undefined)) ??
    spot.fail("this check checks nothing", `add ${listed(makers, "or")}`);
  const [makes, takes] = FORMS[kind];
  const allowed = [...COMMON, ...VERDICT, ...makes, ...takes];
  const stray = (Object.keys(text) as Key[]).find((key) => !allowed.includes(key));
  const maker = makes.find((key) => text[key] !== undefined);
  if (stray)
    spot.at(stray).failKey(`"${stray}" does not go with "${maker}"`, "remove it, or give it a check of its own");
  const refuse = (key: Key, message: string, hint: string): void => {
    if (text[key] !== undefined) spot.at(key).failKey(`"${key}" ${message}`, hint);
  };
  if (!text.when) refuse("after", "has no trigger to go by", 'add "when"');
  if (!text.when && !text.triggers) refuse("within", "has no trigger to go by", 'add "when"');
  if (text.failsOn)
    for (const key of ["never", "every", "partial"] as const)
      refuse(key, 'does not go with "failsOn"', "give it a check of its own");
  if (text.afterwards)
    for (const key of ["after", "within"] as const) refuse(key, 'does not go with "afterwards"', "keep one");
  if (text.each) refuse("some", 'does not go with "each"', "keep one");
  if (!text.each && !text.some) refuse("except", "has nothing to leave out", 'add "each" or "some"');
  return kind;
}

function formOf(kind: Form["kind"], text: CheckText, spot: Spot, reader: PatternReader, scope: Scope): Form {
  const picks = (key: "never" | "failsOn" | "until" | "throughout" | "count" | "cover"): Pattern[] =>
    reader.all(text[key], spot.at(key), "may not");
  switch (kind) {
    case "expect": {
      const sequence = reader.all(text.expect, spot.at("expect"), "may");
      return {
        kind,
        sequence,
        never: picks("never"),
        afterwards: scope.amount(text.afterwards, "duration", spot.at("afterwards")),
      };
    }
    case "rule":
      return {
        kind,
        veto: text.failsOn !== undefined,
        never: [...picks("never"), ...picks("failsOn")],
        every: reader.all(text.every, spot.at("every"), "has to"),
        until: picks("until"),
      };
    case "throughout":
      return { kind, patterns: picks("throughout") };
    case "count": {
      const atMost = scope.amount(text.atMost, "number", spot.at("atMost")) ?? Infinity;
      const atLeast = scope.amount(text.atLeast, "number", spot.at("atLeast")) ?? (atMost === Infinity ? 1 : 0);
      if (atLeast > atMost || (atLeast <= 0 && atMost === Infinity)) {
        spot.at("atLeast").fail("with these bounds the count decides nothing", '"atLeast" runs from 1 to "atMost"');
      }
      return { kind, patterns: picks("count"), atLeast, atMost };
    }
    case "cover": {
      const patterns = picks("cover");
      const types = patterns.flatMap((pattern) => pattern.types);
      const items = reader.coverItems(types, text.values ?? {}, spot.at("values"));
      if (items.length === 0) spot.at("cover").failKey('"cover" needs values', 'add "values: { field: [...] }"');
      return { kind, patterns, items };
    }
  }
}

function groupOf(
  text: CheckText,
  spot: Spot,
  patterns: readonly Pattern[],
  reader: PatternReader,
  scope: Scope,
): Check["group"] {
  const key = text.some === undefined ? "each" : "some";
  const field = text[key];
  if (field === undefined) return undefined;
  const types = patterns.flatMap((pattern) => pattern.types);
  const type = reader.fieldType(types, field, spot.at(key), "value");
  const except = (text.except ?? []).flatMap((typed, index) => scope.values(typed, type, spot.at("except", index)));
  return { field, some: key === "some", except };
}

/** What a check expects, for one whose author did not say. */
function describe(form: Form, when: readonly Pattern[], timing: Pick<Check, "within" | "silence">): string {
  const full = ({ text, must }: Pattern): string =>
    must.length > 0 ? `${text}, which has ${listed(must.map((test) => test.text))}` : text;
  const any = (patterns: readonly Pattern[]): string => listed(patterns.map(full), "or");
  const parts = when.length > 0 ? [`after any ${any(when)}:`] : [];
  if (form.kind === "expect") {
    parts.push(
      form.sequence.map(full).join("; then "),
      form.never.length > 0 ? `with no ${any(form.never)} before that` : "",
    );
  } else if (form.kind === "rule") {
    const every = form.every.map(({ text, must }) => `every ${text} has ${listed(must.map((test) => test.text))}`);
    parts.push([...form.never.map(({ text }) => `no ${text}`), ...every].join("; "));
  } else if (form.kind === "count") {
    const bounds = [form.atLeast > 0 && `at least ${form.atLeast}`, form.atMost < Infinity && `at most ${form.atMost}`];
    parts.push(`${bounds.filter(Boolean).join(" and ")}: ${any(form.patterns)}`);
  } else if (form.kind === "throughout") {
    parts.push(`${any(form.patterns)} at least every ${formatDuration(timing.silence)}`);
  } else {
    const wanted = form.items.flatMap((item) =>
      "tests" in item ? item.tests.map((test) => test.text) : `each ${item.field} that any ${item.source.text} names`,
    );
    parts.push(`${any(form.patterns)} with ${listed(wanted)}`);
  }
  if (timing.within !== undefined) parts.push(`within ${formatDuration(timing.within)}`);
  return parts.filter(Boolean).join(" ");
}
