import { screenOf } from "../report/screen.js";
import { renderWarning } from "../report/terminal.js";

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`${renderWarning(warning, screenOf(process.stderr))}\n`);
}

/** Lines for standard output, written in batches and no faster than the reader takes them. */
export class LineWriter {
  private lines: string[] = [];
  private open = true;

  add(line: string): void {
    this.lines.push(line);
  }

  /** False once the reader has gone, as after `| head`. */
  async flush(): Promise<boolean> {
    const text = this.lines.map((line) => `${line}\n`).join("");
    this.lines = [];
    if (this.open && text !== "")
      this.open = await new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
    return this.open;
  }
}
