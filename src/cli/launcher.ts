#!/usr/bin/env node
// Node parses a whole bundle before it runs any of it, so `merge`, which is over in a moment, has a small one.
require(process.argv[2] === "merge" ? "./merge.cjs" : "./cli.cjs");
