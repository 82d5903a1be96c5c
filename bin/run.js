#!/usr/bin/env node
import { loadBundle } from "../dist/cli/bundle.js";

await loadBundle().main(process.argv.slice(2), import.meta.url);
