// Writes what the package ships beside the compiled code: oclif's manifest, the catalogue and the JSON Schemas.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Plugin, settings } from "@oclif/core";
import { packaged } from "../dist/base/package.js";
import { CATALOGUE, digestedCatalogue } from "../dist/checklist/catalogue.js";
import { loadBundle } from "../dist/cli/bundle.js";
import { jsonSchemas } from "../dist/schemas/index.js";

function write(path, value) {
  mkdirSync(dirname(packaged(path)), { recursive: true });
  writeFileSync(packaged(path), `${JSON.stringify(value, null, 2)}\n`);
}

// With a manifest, oclif need not look into every command at each start.
loadBundle();
settings.enableAutoTranspile = false;
const plugin = new Plugin({ root: packaged(""), ignoreManifest: true, errorOnManifestCreate: true });
await plugin.load();
write("oclif.manifest.json", plugin.manifest);

write(CATALOGUE, await digestedCatalogue());
for (const [name, schema] of Object.entries(await jsonSchemas())) write(`schemas/${name}.schema.json`, schema);
