// Writes what the package ships beside the compiled code: oclif's manifest, its YAML parsed, and the JSON Schemas.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Plugin, settings } from "@oclif/core";
import { sha256 } from "../dist/base/digest.js";
import { packaged } from "../dist/base/package.js";
import { BUILT_YAML } from "../dist/base/yaml/built.js";
import { YamlFile } from "../dist/base/yaml/yaml-file.js";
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

const parsed = {};
for (const folder of ["checklists", "templates"]) {
  for (const name of readdirSync(packaged(folder), { recursive: true }).filter((each) => each.endsWith(".yaml"))) {
    const { text, data } = await YamlFile.read(packaged(`${folder}/${name}`));
    parsed[sha256(text)] = JSON.stringify(data);
  }
}
write(BUILT_YAML, parsed);

for (const [name, schema] of Object.entries(await jsonSchemas())) write(`schemas/${name}.schema.json`, schema);
