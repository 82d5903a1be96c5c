import { Config, Errors, run, settings } from "@oclif/core";
import { errorCode, messageOf, UserError } from "../base/errors.js";
import { packaged } from "../base/package.js";
import { printable } from "../base/words.js";
import { MistakeError } from "../base/yaml/mistake.js";
import type { Helper } from "../capture/helper.js";
import { screenOf } from "../report/screen.js";
import { EXIT } from "./exit.js";
import { checkCommand, reworded } from "./usage.js";

/** Runs a command. Whatever goes wrong ends in a message and exit code 2, never in a stack trace or a verdict's code. */
export async function main(argv: string[], helper?: Helper): Promise<void> {
  if (helper) (await import("../capture/helper.js")).Helper.keep(helper);
  // The commands are compiled already, so oclif need not look for TypeScript.
  settings.enableAutoTranspile = false;
  const fail = (error: unknown): void => report(error, argv.includes("--json"));
  process.on("uncaughtException", (error) => {
    if (errorCode(error) === "EPIPE") return;
    fail(error);
    process.exit();
  });
  let finished = false;
  process.once("beforeExit", () => {
    // Node would end with 0, which is a pass.
    if (!finished) fail(new Error("the command stopped before it had finished"));
    // Nothing is left to do or to write, and this is quicker than Node's own tidying up.
    process.exit();
  });
  try {
    const config = await Config.load(packaged(""));
    const words = argv[0] === "help" ? [...argv.slice(1), "--help"] : argv;
    const [name = "--help"] = words;
    checkCommand(name, config);
    await run(words, config).catch((error: unknown) => {
      throw reworded(error, config.findCommand(name));
    });
  } catch (error) {
    if (!(error instanceof Errors.ExitError)) fail(error);
  }
  finished = true;
}

function report(error: unknown, json: boolean): void {
  const expected = error instanceof UserError || error instanceof Errors.CLIError;
  const detail = process.env.CERTSHEET_DEBUG && error instanceof Error ? error.stack : undefined;
  const message = expected
    ? messageOf(error).replaceAll(/\p{Cc}\[[\d;]*m/gu, "")
    : `this is a fault in certsheet: ${detail ?? `${messageOf(error)} (set CERTSHEET_DEBUG=1 to see where)`}`;
  process.stderr.write(`${screenOf(process.stderr).paint.red.bold("error:")} ${printable(message)}\n`);
  const mistakes = error instanceof MistakeError ? error.mistakes : undefined;
  if (json) process.stdout.write(`${JSON.stringify({ error: { message, mistakes } })}\n`);
  process.exitCode = EXIT.error;
}
