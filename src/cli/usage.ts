import { stripVTControlCharacters } from "node:util";
import { type Command, type Config, Errors } from "@oclif/core";
import { UserError } from "../base/errors.js";
import { closest, listed, suggestion } from "../base/words.js";

/** Words mistakes on the command line, with what was probably meant. */

const TOP_FLAGS = ["--help", "-h", "--version"];

/** A word cut short, as other tools allow, or else a slip. */
function meant(word: string, choices: readonly string[]): string | undefined {
  const begun = word.length > 1 ? choices.filter((choice) => choice.startsWith(word.toLowerCase())) : [];
  return begun.length === 1 ? begun[0] : closest(word, choices);
}

const bare = (flag: string): string => flag.replace(/^-+|=.*/gs, "");

/** Refuses a first word that is neither a command nor one of certsheet's own flags. */
export function checkCommand(word: string, config: Config): void {
  if (TOP_FLAGS.includes(word) || config.findCommand(word)) return;
  const flag = meant(bare(word), ["help", "version"]);
  const command = meant(bare(word), config.commandIDs);
  const near = word.startsWith("-") ? flag && `--${flag}` : (command ?? (flag && `--${flag}`));
  if (near) throw new UserError(`no ${word.startsWith("-") ? "flag" : "command"} "${word}"; did you mean "${near}"?`);
  throw new UserError(
    word.startsWith("-")
      ? `the command comes before "${word}"; certsheet --help lists them`
      : `no command "${word}"; certsheet --help lists them`,
  );
}

/** The error of oclif's parser in better words, or any other as it is. */
export function reworded(error: unknown, command: Command.Loadable | undefined): unknown {
  if (!(error instanceof Errors.CLIError) || !command) return error;
  if ("flags" in error && Array.isArray(error.flags))
    return new UserError(error.flags.map((typed: string) => unknownFlag(typed, command)).join("\n"));
  // oclif gives these facts only in its message.
  const [, flag, typed, choices] = /^Expected (?:(--[\w-]+)=)?(.*) to be one of: (.*)/.exec(error.message) ?? [];
  if (typed !== undefined && choices !== undefined)
    return new UserError(`${flag ?? command.id} does not take "${typed}"; ${suggestion(typed, choices.split(", "))}`);
  const lines = misuses(error, command);
  if (lines.length === 0) return error;
  const [example] = command.examples ?? [];
  return new UserError([...lines, `For example: ${example}`, `certsheet ${command.id} --help says more.`].join("\n"));
}

/** What oclif says of flags and stray words, and the same as it is typed. */
const PLAINER: readonly (readonly [RegExp, string])[] = [
  [/Missing required flag ([\w-]+)/g, "--$1 is needed"],
  [/(--[\w-]+)=.* cannot also be provided when using (--[\w-]+)/g, "$1 does not go with $2"],
  [/All of the following must be provided when using (--[\w-]+): (.*)/g, "$1 needs $2"],
  [/Parsing (--[\w-]+)\s+Expected (.*) but received: (.*)/g, '$1 takes $2, not "$3"'],
  // It reads a word after a command that takes none as a subcommand.
  [/^(?:Unexpected arguments?: (.*)|command \w+:(.*) not found)/g, '"$1$2" is more than the command takes'],
];

function misuses(error: Errors.CLIError, { id, flags }: Command.Loadable): string[] {
  const message = stripVTControlCharacters(error.message);
  if (/^Missing \d+ required arg/.test(message) && "args" in error) {
    const greedy = Object.values(flags).filter(
      (flag) => flag.type === "option" && flag.multiple && !flag.multipleNonGreedy,
    );
    return [
      ...(error.args as Command.Arg.Cached[]).map(
        ({ name, description, options }) =>
          `${id} needs ${name.toUpperCase()}. ${options ? `Choose from ${listed(options, "or")}.` : description}`,
      ),
      ...greedy.map(({ name }) => `--${name} takes all the words after it, so it goes last.`),
    ];
  }
  return PLAINER.flatMap(
    ([pattern, words]) => message.match(pattern)?.map((each) => each.replace(pattern, words)) ?? [],
  );
}

function unknownFlag(typed: string, { id, flags }: Command.Loadable): string {
  const near = meant(bare(typed), [...Object.keys(flags), "help"]);
  const advice = near ? `did you mean "--${near}"?` : `certsheet ${id} --help lists its flags`;
  return `${id} has no flag "${typed.replace(/=.*/s, "")}"; ${advice}`;
}
