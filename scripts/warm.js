// Judges a rehearsal, so that the bytecode saved beside the bundle holds the functions that a run calls, and no more.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadBundle } from "../dist/cli/bundle.js";

const CHECKLIST = "opra-failover-2026";

const folder = mkdtempSync(join(tmpdir(), "certsheet-build-"));
try {
  const capture = join(folder, "rehearsal.pcapng");
  execFileSync(process.execPath, ["bin/run.js", "simulate", CHECKLIST, "--write", capture], { stdio: "pipe" });
  const bundle = loadBundle();
  await bundle.main(["run", CHECKLIST, capture, "--out", join(folder, "run")]);
  bundle.saveBytecode();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
