import { Flags } from "@oclif/core";
import { repeatable } from "./flags.js";

export const handlerFile = {
  summary: "The feed handler's own export, as CSV or JSON Lines: messages, books or orders. Repeatable.",
  helpValue: "FILE",
  ...repeatable,
} as const;

/** How to read the files of --handler. */
export const exportFlags = {
  column: Flags.string({
    summary: "What a column of the export is, such as LastPx=price. Repeatable.",
    helpValue: "THEIRS=OURS",
    dependsOn: ["handler"],
    ...repeatable,
  }),
  depth: Flags.integer({
    summary: "The export has only this many levels of each book.",
    helpValue: "N",
    min: 1,
    dependsOn: ["handler"],
  }),
};
