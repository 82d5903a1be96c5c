import { createInterface } from "node:readline/promises";
import { Document } from "yaml";
import { UserError } from "../base/errors.js";
import { writeWhole } from "../base/files.js";
import { printable } from "../base/words.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import { type Answers, answersFrom } from "../checklist/answers.js";
import type { Step } from "../checklist/model.js";
import type { Result } from "../judge/result.js";
import { choicesOf, findingsOf } from "../report/wording.js";

export const ANSWERS = "answers.yaml";

interface Entry {
  answer?: string;
  note?: string;
}

/** The operator's answers as a file that is saved at each change, so that none is lost. */
export class AnswerBook {
  private readonly entries: Map<string, Record<string, string | undefined>>;

  constructor(
    private readonly path: string,
    private readonly steps: readonly Step[],
    given: Answers,
  ) {
    this.entries = new Map([...given].map(([id, { answer, verdict, note }]) => [id, { answer, verdict, note }]));
  }

  async add(id: string, entry: Entry): Promise<Answers> {
    const answers = this.enter(id, entry);
    await this.save();
    return answers;
  }

  /** Returns all the answers, with the file that `save` writes as their evidence. */
  enter(id: string, entry: Entry): Answers {
    const earlier = this.entries.get(id);
    const note = [earlier?.note, entry.note].filter(Boolean).join("; ") || undefined;
    this.entries.set(id, entry.answer === undefined ? { ...earlier, note } : { answer: entry.answer, note });
    return answersFrom(new YamlFile(this.path, this.text), this.steps);
  }

  save(): Promise<void> {
    return writeWhole(new Map([[this.path, this.text]]));
  }

  get text(): string {
    return new Document(this.entries).toString({ defaultStringType: "QUOTE_DOUBLE", lineWidth: 0 });
  }
}

export function requireTerminal(): void {
  if (!process.stdin.isTTY)
    throw new UserError("--ask needs a terminal; in a script, give the answers with --answers FILE");
}

/** Asks about each pending step in turn. One answer may settle later steps, so the result is made afresh after each. */
export async function askPending(
  first: Result,
  book: AnswerBook,
  judge: (answers: Answers) => Result,
): Promise<Result> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<undefined>((resolve) => terminal.once("close", () => resolve(undefined)));
  const ask = (prompt: string): Promise<string | undefined> =>
    Promise.race([terminal.question(prompt).catch(() => undefined), closed]);
  let result = first;
  for (const { id } of first.steps) {
    const step = result.steps.find((each) => each.id === id);
    if (step?.verdict !== "pending") continue;
    const choices = choicesOf(step);
    const facts = findingsOf(step).map(
      ({ title, expected, observed }) => `  ${title === "operator" ? expected : observed}`,
    );
    const menu = choices.map((choice, index) => `  ${index + 1}) ${choice}`);
    process.stderr.write(printable(["", `${id}  ${step.title}`, ...facts, ...menu, ""].join("\n")));
    let [typed, answer]: (string | undefined)[] = [];
    do {
      typed = (await ask(`Answer 1-${choices.length}, or Enter to leave it pending: `))?.trim().toLowerCase();
      answer = choices.find((choice, index) => typed === String(index + 1) || typed === choice.toLowerCase());
    } while (typed && answer === undefined);
    if (typed === undefined) break;
    if (answer !== undefined)
      result = judge(await book.add(id, { answer, note: (await ask("Note, if any: "))?.trim() }));
  }
  terminal.close();
  return result;
}
