// Runs the demo, so that the bytecode saved beside the bundle holds every function that a run calls.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadBundle } from "../dist/cli/bundle.js";

const bundle = loadBundle();
const folder = mkdtempSync(join(tmpdir(), "certsheet-build-"));
try {
  await bundle.main(["demo", "opra-failover-2026", "--out", folder], import.meta.url);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
bundle.saveBytecode();
