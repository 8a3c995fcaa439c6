import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../base/errors.ts';

/**
 * Rewords a file error. Node's message would name the system call, and perhaps a temporary file that the user never
 * typed.
 */
export function fileError(action: 'read' | 'write', path: string, cause: unknown): Error {
  const [, reason = messageOf(cause)] =
    getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0) ?? [];
  return new Error(`Cannot ${action} ${JSON.stringify(path)}: ${reason}.`, { cause });
}
