import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file that ships with certsheet, such as a checklist or a template. */
export function packaged(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function version(): string {
  return (JSON.parse(readFileSync(packaged("package.json"), "utf8")) as { version: string }).version;
}
