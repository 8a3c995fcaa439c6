import { createRequire } from 'node:module';
import { messageOf, TruesizeError } from '../base/errors.ts';
import { readArguments } from './arguments.ts';
import { type Command, flagsOf } from './command.ts';
import { helpFor } from './help.ts';
import { print } from './output.ts';
import { UsageError } from './usage-error.ts';

const STATUS = { done: 0, failed: 1, misused: 2 };

/** Commands are loaded on demand, so that a conversion does not wait for the HTTP server's code. */
async function commandFor(words: readonly string[]): Promise<[Command, readonly string[]]> {
  const [first, ...rest] = words;
  if (first === 'serve') return [(await import('./serve.ts')).serve, rest];
  if (first === 'sign') return [(await import('./sign.ts')).sign, rest];
  if (first === 'convert') return [(await import('./convert.ts')).convert, rest];
  if (first === 'tiles') return [(await import('./tiles.ts')).tiles, rest];
  if (first === 'help') return commandFor([...rest.slice(0, 1), '--help']);
  return [(await import('./sizimg.ts')).sizimg, words];
}

function version(): string {
  const { version }: { version: string } = createRequire(import.meta.url)('truesize/package.json');
  return `truesize ${version}\n`;
}

async function obey(command: Command, words: readonly string[]): Promise<void> {
  const typed = readArguments(flagsOf(command), words);
  const asked = (flag: string) => typed.pairs.some(([name]) => name === flag);
  if (asked('help')) return print(helpFor(command, 'whole', process.stdout.columns));
  return asked('version') ? print(version()) : command.run(typed);
}

/** Does what the words after `truesize` say, and gives the exit status. */
export async function run(words: readonly string[]): Promise<number> {
  const [command, rest] = await commandFor(words);
  if (words.length === 0) {
    await print(helpFor(command, 'main', process.stdout.columns));
    return STATUS.misused;
  }
  try {
    await obey(command, rest);
    return STATUS.done;
  } catch (error) {
    const misused = error instanceof UsageError;
    // The reason comes last, where it has not scrolled away.
    if (misused) console.error(helpFor(command, 'main', process.stderr.columns));
    console.error(`truesize: ${messageOf(error)}`);
    if (error instanceof TruesizeError && error.code === 'internal') console.error(error.cause);
    return misused ? STATUS.misused : STATUS.failed;
  }
}
