import { spawnEarly } from '../workers/spawn.ts';

const words = process.argv.slice(2);
const makesImages = words.length > 1 && !['serve', 'sign', 'help'].includes(words[0]);
if (makesImages) spawnEarly();

process.exitCode = await (await import('./run.ts')).run(words);
