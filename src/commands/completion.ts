import { Args, Command } from "@oclif/core";

export default class Completion extends Command {
  static override summary = "Print a script that completes commands, flags, checklists and files in your shell.";
  static override description =
    "Put the line for your shell in ~/.bashrc, in ~/.zshrc after compinit, or in ~/.config/fish/config.fish.";
  static override examples = [
    'eval "$(certsheet completion bash)"',
    'eval "$(certsheet completion zsh)"',
    "certsheet completion fish | source",
  ];
  static override args = {
    shell: Args.string({
      description: "The shell.",
      options: ["bash", "zsh", "fish"],
      required: true,
      ignoreStdin: true,
    }),
  };

  async run(): Promise<void> {
    const { args } = await this.parse(Completion);
    const { outlineOf } = await import("../cli/completion/outline.js");
    const scripts = await import("../cli/completion/scripts.js");
    this.log(scripts[args.shell as keyof typeof scripts](outlineOf(this.config.commands)));
  }
}
