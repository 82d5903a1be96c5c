#!/usr/bin/env node
import { asBundle, loadBundle } from "../dist/cli/bundle.js";

// The modules that the bundle was made from give a stack trace its names.
const { main } = process.env.CERTSHEET_DEBUG ? asBundle(await import("../dist/commands/index.js")) : loadBundle();
await main(process.argv.slice(2), import.meta.url);
