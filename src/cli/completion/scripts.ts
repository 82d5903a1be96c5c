import { singleQuoted as quoted } from "../../report/screen.js";
import type { CommandOutline, FlagOutline, Offer } from "./outline.js";

/** A completion script for each shell. Each holds all that it offers, so that a Tab does not wait for Node to start. */

const spellings = ({ name, char }: FlagOutline): string[] => [`--${name}`, ...(char ? [`-${char}`] : [])];
const valued = ({ flags }: CommandOutline): string[] => flags.filter(({ value }) => value).flatMap(spellings);

/** Keeps to bash 3.2, which macOS ships, and does not need the bash-completion package. */
export function bash(commands: readonly CommandOutline[]): string {
  const offer = ({ words, paths }: Offer): string => `words=${quoted(words.join(" "))} paths=${paths ?? ""}`;
  const places = commands.flatMap(({ id, flags, args, variadic }) => [
    ...flags.flatMap((flag) =>
      flag.value
        ? `${spellings(flag)
            .map((each) => `${id}:${each}`)
            .join("|")}) ${offer(flag.value)} ;;`
        : [],
    ),
    `${id}:flags) words=${quoted(flags.map(({ name }) => `--${name}`).join(" "))} ;;`,
    ...args.map((arg, index) => `${id}:${variadic && index === args.length - 1 ? "[0-9]*" : index}) ${offer(arg)} ;;`),
  ]);
  return `_certsheet() {
  local command=\${COMP_WORDS[1]} typed=$2 valued= flag= count=0 words= paths= place index word
  case $command in
    ${commands.map((command) => `${command.id}) valued=${quoted(valued(command).join(" "))} ;;`).join("\n    ")}
  esac
  # bash splits words at "=" and ":", and the pieces of one word must not count as arguments.
  for ((index = 2; index < COMP_CWORD; index++)); do
    word=\${COMP_WORDS[index]}
    if [[ $word == [=:] ]]; then flag=\${flag:-joined}
    elif [[ $flag ]]; then flag=
    elif [[ " $valued " == *" $word "* ]]; then flag=$word
    elif [[ $word != -?* ]]; then count=$((count + 1))
    fi
  done
  if [[ $flag ]]; then place=$flag; elif [[ $typed == -* ]]; then place=flags; else place=$count; fi
  ((COMP_CWORD == 1)) && command=
  case $command:$place in
    :flags) words='--help --version' ;;
    :0) words=${quoted(commands.map(({ id }) => id).join(" "))} ;;
    ${places.join("\n    ")}
  esac
  COMPREPLY=()
  for word in $words; do [[ $word == "$typed"* ]] && COMPREPLY+=("$word"); done
  [[ $paths ]] || return 0
  [[ $paths == files ]] && paths=-f || paths=-d
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen $paths -- "\${typed//\\\\ / }")
}
complete -o filenames -F _certsheet certsheet`;
}

/** It works both evaluated and saved as _certsheet in a folder of $fpath. */
export function zsh(commands: readonly CommandOutline[]): string {
  const action = ({ words, paths }: Offer): string => {
    if (!paths) return words.length > 0 ? `(${words.join(" ")})` : " ";
    const files = paths === "files" ? "_files" : "_files -/";
    return words.length > 0 ? `{compadd -- ${words.join(" ")}; ${files}}` : files;
  };
  const cases = commands.map(({ id, flags, args, variadic }) => {
    const specs = [
      ...flags.flatMap((flag) => {
        const about = `[${flag.summary.replace(/[[\]\\]/g, "\\$&")}]`;
        return spellings(flag).map((each) =>
          flag.value
            ? `*${each}${each.startsWith("--") ? "=" : "+"}${about}:value:${action(flag.value)}`
            : each + about,
        );
      }),
      ...args.map((arg, index) => `${variadic && index === args.length - 1 ? "*" : index + 1}:argument:${action(arg)}`),
    ];
    return `${id}) _arguments ${specs.map((spec) => `\\\n      ${quoted(spec)}`).join(" ")} ;;`;
  });
  return `#compdef certsheet
_certsheet() {
  if ((CURRENT == 2)); then
    local -a names=(
      ${commands.map(({ id, summary }) => quoted(`${id}:${summary}`)).join("\n      ")}
    )
    if [[ $PREFIX == -* ]]; then compadd -- --help --version; else _describe command names; fi
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
    ${cases.join("\n    ")}
  esac
}
if [[ $funcstack[1] == _certsheet ]]; then _certsheet "$@"; else compdef _certsheet certsheet; fi`;
}

export function fish(commands: readonly CommandOutline[]): string {
  const offer = ({ words, paths }: Offer): string => {
    const all = paths === "folders" ? [...words, "(__fish_complete_directories)"] : words;
    return `${paths === "files" ? "-F" : "-f"}${all.length > 0 ? ` -a ${quoted(all.join(" "))}` : ""}`;
  };
  const rules = commands.flatMap((command) => {
    const { id, summary, flags, args, variadic } = command;
    return [
      `-n 'not __certsheet_in "*"' -a ${id} -d ${quoted(summary)}`,
      ...flags.map(
        ({ name, char, summary, value }) =>
          `-n '__certsheet_in ${id}' -l ${name}${char ? ` -s ${char}` : ""}${value ? ` -r ${offer(value)}` : ""} -d ${quoted(summary)}`,
      ),
      ...args.map((arg, index) => {
        const test = variadic && index === args.length - 1 ? "-ge" : "-eq";
        return `-n '__certsheet_in ${id}; and test (__certsheet_count ${valued(command).join(" ")}) ${test} ${index}' ${offer(arg)}`;
      }),
    ];
  });
  return `function __certsheet_in
  string match -q -- $argv[1] (commandline -opc)[2]
end
# How many arguments have been typed, given the flags that take a value; -1 where such a value is due.
function __certsheet_count
  set -l count 0
  set -l due
  for word in (commandline -opc)[3..-1]
    if test -n "$due"
      set due
    else if contains -- $word $argv
      set due $word
    else if not string match -qr -- '^-.' $word
      set count (math $count + 1)
    end
  end
  test -n "$due"; and echo -1; or echo $count
end
complete -c certsheet -e
complete -c certsheet -f
${rules.map((rule) => `complete -c certsheet ${rule}`).join("\n")}`;
}
