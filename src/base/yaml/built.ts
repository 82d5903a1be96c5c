import { existsSync, readFileSync } from "node:fs";
import { sha256 } from "../digest.js";
import { packaged } from "../package.js";

/**
 * The data of each YAML file that certsheet ships, as JSON text by the SHA-256 of the file's text. The build writes it,
 * since parsing them takes longer than the rest of start-up. A file that has been edited since is parsed as any other.
 */
export const BUILT_YAML = "dist/yaml.json";

let built: Record<string, string> | undefined;

export function builtData(text: string): unknown {
  const path = packaged(BUILT_YAML);
  built ??= existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
  const json = built?.[sha256(text)];
  return json === undefined ? undefined : JSON.parse(json);
}
