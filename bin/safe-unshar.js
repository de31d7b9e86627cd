#!/usr/bin/env node
require("../dist/cli.cjs").safeUnshar(process.argv.slice(2));
