import { join } from "node:path";
import { messageOf } from "../base/errors.js";
import type { Board } from "../run/board.js";
import type { Prepared } from "../run/prepare.js";
import { ANSWERS, AnswerBook } from "./asking.js";
import type { Desk } from "./watch-keys.js";

/** Saves the operator's answers, marks and notes as they are made. All go in the answers file, and so into the sheet. */
export class OperatorDesk implements Desk {
  readonly sections;
  /** Settles when all that has been entered is saved. */
  saved: Promise<void> = Promise.resolve();
  /** The answers file, once something has been entered. */
  text: string | undefined;
  private readonly book: AnswerBook;

  constructor(
    private readonly prepared: Prepared,
    folder: string,
    private readonly board: Board,
    private readonly onMark: () => Promise<void>,
    readonly stop: () => void,
  ) {
    const { checklist, allSteps, answers } = prepared;
    this.sections = checklist.sections.filter(({ id }) => checklist.steps.some(({ section }) => section === id));
    this.book = new AnswerBook(join(folder, ANSWERS), allSteps, answers);
  }

  steps(): Board["steps"] {
    return this.board.steps;
  }

  answer(id: string, answer: string): void {
    this.save(id, { answer });
  }

  beginNote(): (text: string) => void {
    const { current, next, steps } = this.board.standing;
    const step = current ?? next ?? steps.at(-1);
    const stamp = this.stamp();
    return (text) => {
      this.save(step?.id, { note: `${stamp} ${text}` });
      this.board.tell(`note on step ${step?.id}: ${text}`);
    };
  }

  mark(section: string): void {
    const first = this.prepared.checklist.steps.find((step) => step.section === section);
    this.board.marked = section;
    this.save(first?.id, { note: `${this.stamp()} section ${section} began` });
    this.saved = this.saved.then(this.onMark);
    this.board.tell(`section ${section} began`);
  }

  private stamp(): string {
    const { zone } = this.prepared.checklist;
    return `[${zone.clock(this.board.standing.clock ?? Date.now())} ${zone.label}]`;
  }

  /** If the file cannot be written, the entry still counts in this watch. */
  private save(id: string | undefined, entry: { answer?: string; note?: string }): void {
    if (id === undefined) return;
    this.board.answers = this.book.enter(id, entry);
    this.text = this.book.text;
    this.board.refresh(true);
    this.saved = this.saved.then(() => this.book.save()).catch((error: unknown) => this.board.warn(messageOf(error)));
  }
}
