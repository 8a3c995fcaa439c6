import { quote } from '../base/errors.ts';
import { VARIABLES } from '../config.ts';
import { parseParameters } from '../options/parse.ts';
import { type Command, HELP_FLAG } from './command.ts';
import { checkingUsage, UsageError } from './usage-error.ts';

const FLAGS = {
  port: { ...VARIABLES.PORT, placeholder: 'PORT' },
  host: { ...VARIABLES.HOST, placeholder: 'ADDRESS' },
  ...HELP_FLAG,
};

export const serve: Command = {
  usage: `Usage: truesize serve [FLAGS]

Starts the HTTP service. The flags override PORT and HOST. All other settings are environment
variables, which docs/configuration.md lists.`,
  groups: { Flags: FLAGS },
  async run({ pairs, operands }) {
    if (operands.length > 0) throw new UsageError(`serve takes only flags, not ${quote(operands[0])}.`);
    const { port, host } = checkingUsage(() => parseParameters(FLAGS, pairs));
    const server = await import('../server.ts');
    await server.serve({
      ...process.env,
      PORT: port?.toString() ?? process.env.PORT,
      HOST: host ?? process.env.HOST,
    });
  },
};
