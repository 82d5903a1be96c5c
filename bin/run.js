#!/usr/bin/env node
// This folder is CommonJS, which spares each command the start of Node's ES module loader.
const argv = process.argv.slice(2);
// The modules that the bundle was made from give a stack trace its names.
if (process.env.CERTSHEET_DEBUG)
  Promise.all([import("../dist/cli/bundle.js"), import("../dist/commands/index.js")]).then(([{ asBundle }, modules]) =>
    asBundle(modules).main(argv),
  );
else require("../dist/bundle/launch.cjs").launch(argv);
