import type { Command } from "@oclif/core";
import { packagedNames } from "../../base/package.js";

/** What may be typed in one place. */
export interface Offer {
  words: readonly string[];
  paths?: "files" | "folders";
}

export interface FlagOutline {
  name: string;
  char: string | undefined;
  summary: string;
  /** Undefined for a flag that takes no value. */
  value: Offer | undefined;
}

export interface CommandOutline {
  id: string;
  summary: string;
  flags: FlagOutline[];
  args: Offer[];
  /** Whether the last argument may be repeated. */
  variadic: boolean;
}

/** By the placeholder that the help shows, so that a new command or flag completes with no change here. */
function offerFor(placeholder: string, options: readonly string[] | undefined): Offer {
  if (options) return { words: options };
  if (placeholder === "CHECKLIST") return { words: packagedNames("checklists"), paths: "files" };
  if (placeholder === "TABLE") return { words: packagedNames("checklists/tables"), paths: "files" };
  if (placeholder === "DIR") return { words: [], paths: "folders" };
  // A RUN_DIR may also be a result.json or a pack.
  return /^(FILE|PATH|INPUT|RUN_DIR)$|\.\w+$/.test(placeholder) ? { words: [], paths: "files" } : { words: [] };
}

export function outlineOf(commands: readonly Command.Loadable[]): CommandOutline[] {
  const help = { name: "help", char: "h", summary: "Show the command's help.", value: undefined };
  const shown = commands.filter(({ hidden }) => !hidden);
  const outlines = shown.map(({ id, summary = "", flags, args, strict }) => ({
    id,
    summary,
    flags: [
      ...Object.values(flags)
        .filter(({ hidden }) => !hidden)
        .map((flag) => ({
          name: flag.name,
          char: flag.char,
          summary: flag.summary ?? "",
          value: flag.type === "option" ? offerFor(String(flag.helpValue), flag.options) : undefined,
        })),
      help,
    ],
    args: Object.values(args).map(({ name, options }) => offerFor(name.toUpperCase(), options)),
    variadic: strict === false,
  }));
  const topics = { words: shown.map(({ id }) => id) };
  return [...outlines, { id: "help", summary: help.summary, flags: [help], args: [topics], variadic: false }];
}
