import { messageOf } from '../base/errors.ts';

/** The command was typed wrongly, whatever its files hold. It is answered with the help. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** Runs a check of the arguments alone, so that whatever it refuses is a usage error. */
export function checkingUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(messageOf(error), { cause: error });
  }
}
