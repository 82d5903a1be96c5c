import { expect, test } from "vitest";
import { file } from "../../support/files.js";
import { drill, judgeFiles, quickfixLogs } from "../../support/fix.js";

test.each([1, 2, 3, 4, 5, 6, 20])(
  "a message that starts %i bytes before the end of a chunk is read",
  async (before) => {
    const log = quickfixLogs(drill("", { sections: [1] }), { prefix: () => "", events: false })[
      "FIX.4.4-ITM.messages.current.log"
    ];
    const whole = await judgeFiles([file("short.log", log)]);
    // The reader takes two bytes, and then a mebibyte at a time.
    const padding = `${"#".repeat(99)}\n`.repeat(10_400).padEnd(2 + 2 ** 20 - before, "\n");
    const padded = await judgeFiles([file("long.log", padding + log)]);
    expect([padded.warnings, padded.tables.sessions]).toEqual([whole.warnings, whole.tables.sessions]);
  },
);
