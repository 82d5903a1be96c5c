import { existsSync, readFileSync } from "node:fs";
import { sha256 } from "../base/digest.js";
import { packaged, packagedNames } from "../base/package.js";

export interface CatalogueEntry {
  id: string;
  title: string;
  protocol: string;
  date: string | null;
  steps: number;
}

/** Written by the build, since parsing every checklist takes longer than the rest of `list`. */
export const CATALOGUE = "dist/catalogue.json";

/** By the SHA-256 of each checklist's file, so that one edited since the build is read again. */
type Digested = Record<string, CatalogueEntry>;

/** The built-in checklists. */
export async function catalogue(): Promise<CatalogueEntry[]> {
  const path = packaged(CATALOGUE);
  const built = existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as Digested) : {};
  return Object.values(await digestedCatalogue(built));
}

export async function digestedCatalogue(known: Digested = {}): Promise<Digested> {
  const entries: Digested = {};
  for (const name of packagedNames("checklists")) {
    const path = packaged(`checklists/${name}.yaml`);
    const digest = sha256(readFileSync(path));
    entries[digest] = known[digest] ?? (await entryOf(path));
  }
  return entries;
}

/** The tests hold the built-in checklists to the schema, so it is not loaded here. */
async function entryOf(path: string): Promise<CatalogueEntry> {
  const { YamlFile } = await import("../base/yaml/yaml-file.js");
  const { data } = await YamlFile.read(path);
  const { id, title, protocol, date = null, steps } = data as Omit<CatalogueEntry, "steps"> & { steps: unknown[] };
  return { id, title, protocol, date, steps: steps.length };
}
