import { TruesizeError } from '../../base/errors.ts';
import type { Limits } from '../limits.ts';
import { checkPixels } from '../limits.ts';
import { type Input, type OpenFile, type OpenOptions, openFile } from './open.ts';

/** The parts that replace a channel, or together make an image. */
export const CHANNEL_PARTS = ['red', 'green', 'blue', 'alpha'] as const;

/** The second images that a request can bring. */
export const EXTRA_INPUTS = ['overlay', ...CHANNEL_PARTS] as const;

export type ExtraName = (typeof EXTRA_INPUTS)[number];
export type Extras = Partial<Record<ExtraName, Input>>;

/** Says which image a failure is about. */
const blame =
  (name: ExtraName) =>
  (error: unknown): never => {
    if (!(error instanceof TruesizeError)) throw error;
    throw new TruesizeError(error.code, `${name}: ${error.message}`, { cause: error.cause });
  };

/** Opens a second image under the same limits as the first. The caller closes it. */
export async function openExtra(
  name: ExtraName,
  input: Input,
  opening: OpenOptions,
  limits: Limits,
): Promise<OpenFile> {
  const { codec, image } = await openFile(input, opening).catch(blame(name));
  try {
    checkPixels(`${name} image`, image.header, 1, limits);
  } catch (error) {
    image.close?.();
    throw error;
  }
  return { codec, image: { ...image, decode: (request) => image.decode(request).catch(blame(name)) } };
}
