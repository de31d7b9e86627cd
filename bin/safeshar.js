#!/usr/bin/env node
// CommonJS on purpose: Node's ES module loader alone adds half to the time of an empty start.
require("../dist/cli.cjs").safeshar(process.argv.slice(2));
