import { openSync } from "node:fs";
import { emitKeypressEvents } from "node:readline";
import { ReadStream } from "node:tty";
import { Listr } from "listr2";
import type { Checklist } from "../checklist/model.js";
import { type Change, renderStanding, type Standing } from "../report/live.js";
import { clip, screenOf } from "../report/screen.js";
import type { Key, Keys } from "./watch-keys.js";

export interface Display {
  draw(standing: Standing, changes: readonly Change[]): void;
  close(): Promise<void>;
}

/** listr2 puts its spinner before the title and indents what follows. */
const MARGIN = 4;

/** Takes over the terminal. The keys come from the terminal itself, since standard input may be the capture. */
export function openScreen({ title, zone }: Checklist, keys: Keys, onKey: () => void): Display {
  const keyboard = openKeyboard();
  let drawing: NodeJS.Immediate | undefined;
  if (keyboard) {
    emitKeypressEvents(keyboard);
    keyboard.setRawMode(true);
    keyboard.on("error", () => {});
    keyboard.on("keypress", (typed: string | undefined, key: Key) => {
      keys.press(typed, key);
      // Pasted text is drawn once.
      clearImmediate(drawing);
      drawing = setImmediate(onKey);
    });
  }
  let line = { title };
  let finish = (): void => {};
  const finished = new Promise<void>((resolve) => (finish = resolve));
  const task = (_context: unknown, own: { title: string }): Promise<void> => {
    line = own;
    return finished;
  };
  const running = new Listr([{ title, task }], {
    forceTTY: true,
    registerSignalListeners: false,
    rendererOptions: { clearOutput: true, removeEmptyLines: false },
  }).run();
  return {
    draw(standing, changes) {
      const { stdout } = process;
      const layout = {
        ...screenOf(stdout),
        width: (stdout.columns || 80) - MARGIN,
        rows: (stdout.rows || 24) - 3,
        zone,
      };
      const clock = standing.clock === undefined ? "--:--:--" : `${zone.clock(standing.clock)} ${zone.label}`;
      const head = layout.paint.bold(`${clock}  ${clip(title, layout.width - clock.length - 2)}`);
      line.title = [head, "", ...renderStanding(standing, changes, keyboard ? keys.render(layout) : [], layout)].join(
        "\n",
      );
    },
    async close() {
      keyboard?.setRawMode(false).destroy();
      finish();
      await running;
    },
  };
}

function openKeyboard(): ReadStream | undefined {
  if (process.stdin.isTTY) return process.stdin;
  try {
    return new ReadStream(openSync(process.platform === "win32" ? "CONIN$" : "/dev/tty", "r+"));
  } catch {
    return undefined;
  }
}
