import { Args, Flags } from "@oclif/core";

/** Flags and arguments that several commands share. */

/** Repeatable, and takes one word each time, so that inputs may follow it. */
export const repeatable = { multiple: true, multipleNonGreedy: true } as const;

export const json = Flags.boolean({ summary: "Print JSON." });
export const site = Flags.string({
  summary: "A site file: the firm's details, settings and addresses.",
  helpValue: "FILE",
});

export const checklistArg = Args.string({
  description: "A built-in checklist's id, or a YAML file.",
  required: true,
  ignoreStdin: true,
});
export const inputArg = Args.string({
  description: 'Captures (pcap or pcapng, plain or gzip), FIX logs, folders of them, or "-" for standard input.',
  required: true,
  ignoreStdin: true,
});

export const checklistFlags = {
  site,
  set: Flags.string({ summary: "Change a setting. Repeatable.", helpValue: "NAME=VALUE", ...repeatable }),
  role: Flags.string({ summary: "The firm's role in the script. Default: the checklist's first.", helpValue: "ROLE" }),
  date: Flags.string({ summary: "The same script on another day.", helpValue: "YYYY-MM-DD" }),
  section: Flags.string({ summary: "Only the steps of these sections.", helpValue: "N", ...repeatable }),
  only: Flags.string({ summary: "Only these steps, such as 3,7-8.", helpValue: "IDS", ...repeatable }),
};

export const answers = Flags.string({ summary: "The operator's answers and notes.", helpValue: "FILE" });

export const outputFlags = {
  out: Flags.string({ summary: "The folder to write. Default: a new one under certsheet-runs.", helpValue: "DIR" }),
  overwrite: Flags.boolean({ summary: "Replace an earlier run in that folder." }),
  verbose: Flags.boolean({ char: "v", summary: "Also show the checks that passed." }),
  json,
};
