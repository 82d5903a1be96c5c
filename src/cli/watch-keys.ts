import { printable } from "../base/words.js";
import type { StepResult } from "../judge/result.js";
import { clip, hanging, type Screen } from "../report/screen.js";
import { choicesOf, findingsOf } from "../report/wording.js";

/** What the keys can see and do. */
export interface Desk {
  steps(): readonly StepResult[];
  sections: readonly { id: string; title: string }[];
  answer(id: string, answer: string): void;
  /** Starts a note at this moment, and returns the function that takes its text. */
  beginNote(): (text: string) => void;
  mark(section: string): void;
  stop(): void;
}

export interface Key {
  name?: string;
  ctrl?: boolean;
}

type Mode =
  | { is: "idle" | "section" | "quit" }
  | { is: "answer"; id: string }
  | { is: "note"; text: string; save(text: string): void };

/** The operator's side of the screen: what each key does, and the lines that say so. */
export class Keys {
  private mode: Mode = { is: "idle" };

  constructor(private readonly desk: Desk) {}

  press(typed: string | undefined, { name, ctrl }: Key): void {
    const { desk, mode } = this;
    if (ctrl && name === "c") {
      this.finishNote();
      desk.stop();
    } else if (name === "escape") {
      this.mode = { is: "idle" };
    } else if (mode.is === "note") {
      if (name === "return" || name === "enter") this.finishNote();
      else if (name === "backspace") mode.text = [...mode.text].slice(0, -1).join("");
      else if (typed !== undefined && !/\p{Cc}/u.test(typed)) mode.text += typed;
    } else if (mode.is === "answer") {
      const step = this.pending.find(({ id }) => id === mode.id);
      const answer = step && choicesOf(step)[Number(typed) - 1];
      if (answer !== undefined) desk.answer(mode.id, answer);
      if (answer !== undefined || !step) this.mode = { is: "idle" };
      else if (name === "tab" || name === "a")
        this.ask(this.pending[(this.pending.indexOf(step) + 1) % this.pending.length]);
    } else if (mode.is === "section") {
      const section = desk.sections[Number(typed) - 1];
      if (section) desk.mark(section.id);
      if (section) this.mode = { is: "idle" };
    } else if (mode.is === "quit") {
      if (name === "y") desk.stop();
      this.mode = { is: "idle" };
    } else if (name === "a") this.ask(this.pending[0]);
    else if (name === "n") this.mode = { is: "note", text: "", save: desk.beginNote() };
    else if (name === "s" && desk.sections.length > 0) this.mode = { is: "section" };
    else if (name === "q") this.mode = { is: "quit" };
  }

  /** Keeps a note that is half typed. */
  finishNote(): void {
    const { mode } = this;
    this.mode = { is: "idle" };
    if (mode.is === "note" && mode.text.trim() !== "") mode.save(mode.text.trim());
  }

  render({ paint, width }: Screen): string[] {
    const { mode, desk, pending } = this;
    const key = (name: string, what: string): string => `${paint.bold.cyan(name)} ${what}`;
    const menu = (choices: readonly string[]): string[] =>
      choices.map((choice, index) => `  ${key(String(index + 1), clip(choice, width - 4))}`);
    const cancel = key("Esc", "cancel");
    const step = mode.is === "answer" ? pending.find(({ id }) => id === mode.id) : undefined;
    if (step) {
      const question = findingsOf(step).find(({ verdict }) => verdict === "pending");
      const text = `${step.id}  ${question?.title === "operator" ? question.expected : `${step.title}: ${question?.observed}`}`;
      return [
        ...hanging("", printable(text), width).split("\n").slice(0, 3),
        ...menu(choicesOf(step)),
        `${key("Tab", "next question")}  ${cancel}`,
      ];
    }
    if (mode.is === "note")
      return [`Note: ${printable(mode.text).slice(-(width - 8))}▏`, `${key("Enter", "save")}  ${cancel}`];
    if (mode.is === "section")
      return ["Which section starts now?", ...menu(desk.sections.map(({ title }) => title)), cancel];
    if (mode.is === "quit")
      return [`Stop, and write the sheet? Connections through a tap will drop.  ${key("y", "yes")}  ${cancel}`];
    const keys = [
      pending.length > 0 && key("a", `answer (${pending.length} pending)`),
      desk.sections.length > 0 && key("s", "mark a section's start"),
      key("n", "note"),
      key("q", "stop"),
    ];
    return [keys.filter(Boolean).join("  ")];
  }

  private get pending(): StepResult[] {
    return this.desk.steps().filter(({ verdict }) => verdict === "pending");
  }

  private ask(step: StepResult | undefined): void {
    this.mode = step ? { is: "answer", id: step.id } : { is: "idle" };
  }
}
