import { packaged, packagedNames } from "../base/package.js";
import { YamlFile } from "../base/yaml/yaml-file.js";

export interface CatalogueEntry {
  id: string;
  title: string;
  protocol: string;
  date: string | null;
  steps: number;
}

/** The built-in checklists. The tests hold them to the schema, so it is not loaded here. */
export function catalogue(): Promise<CatalogueEntry[]> {
  return Promise.all(
    packagedNames("checklists").map(async (name) => {
      const { data } = await YamlFile.read(packaged(`checklists/${name}.yaml`));
      const { id, title, protocol, date = null, steps } = data as Omit<CatalogueEntry, "steps"> & { steps: unknown[] };
      return { id, title, protocol, date, steps: steps.length };
    }),
  );
}
