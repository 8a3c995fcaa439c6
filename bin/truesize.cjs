#!/usr/bin/env node
// Each worker keeps one of libuv's threads busy in sharp, and files and DNS need some too. The pool's size is
// fixed at its first use, which an ES module has already made by being loaded: hence this CommonJS entry.
const workers = Number(process.env.TRUESIZE_WORKERS) || require('node:os').availableParallelism();
process.env.UV_THREADPOOL_SIZE ??= String(Math.ceil(workers) + 4);

import('../dist/src/cli/main.js');
