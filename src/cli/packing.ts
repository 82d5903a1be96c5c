import { byteSize, counted, printable } from "../base/words.js";
import { type PackOptions, pack } from "../pack/pack.js";
import { verify } from "../pack/verify.js";
import { screenOf } from "../report/screen.js";
import { mark } from "../report/terminal.js";
import { EXIT } from "./exit.js";
import { print, printJson, printWarnings } from "./output.js";

export async function packAndReport(folder: string, options: PackOptions & { json: boolean }): Promise<void> {
  const packing = await pack(folder, options);
  const { frames, blanked, lines } = packing.evidence;
  const evidence = [
    frames > 0 && `${counted(frames, "frame")}${blanked > 0 ? `, ${blanked} of them with bytes blanked` : ""}`,
    lines > 0 && counted(lines, "log line"),
  ];
  const hashed = packing.inputs.filter(({ sha256 }) => sha256).length;
  if (options.json) {
    printJson(packing);
  } else {
    print(
      `Pack:      ${printable(packing.pack)} (${counted(packing.files.length, "file")}, ${byteSize(packing.bytes)})`,
    );
    print(`Verdict:   ${packing.verdict}`);
    print(`Inputs:    ${hashed} of ${packing.inputs.length} with SHA-256`);
    print(`Evidence:  ${evidence.filter(Boolean).join("; ") || "none"}`);
    print(`SHA-256:   ${packing.sha256}`);
  }
  printWarnings(packing.warnings);
}

export async function verifyAndReport(
  path: string,
  options: { input?: readonly string[]; json: boolean },
): Promise<void> {
  const checked = await verify(path, options.input);
  const screen = screenOf(process.stdout);
  if (options.json) {
    printJson(checked);
  } else {
    for (const problem of checked.problems) print(`${mark("fail", screen)} ${printable(problem)}`);
    if (checked.intact) {
      print(`${mark("pass", screen)} ${printable(path)} is intact: ${counted(checked.files, "file")}`);
      print(`Verdict:   ${checked.verdict}`);
    }
    const matched = checked.inputs.filter((input) => input.path).length;
    print(
      `Inputs:    ${options.input ? `${matched} of ${checked.inputs.length} match` : "not checked; name them with --input"}`,
    );
    print(`SHA-256:   ${checked.sha256}`);
  }
  printWarnings(checked.warnings);
  process.exitCode = checked.intact ? EXIT.pass : EXIT.fail;
}
