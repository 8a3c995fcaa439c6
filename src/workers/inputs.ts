import { type Content, loadContent } from '../base/stored-file.ts';
import type { ExtraName } from '../pipeline/source/extras.ts';
import type { Input } from '../pipeline/source/open.ts';

/** An input on its way to a worker. Its bytes may still lie in a file. */
export interface SentInput extends Omit<Input, 'bytes'> {
  readonly bytes: Content;
}

export type SentExtras = Partial<Record<ExtraName, SentInput>>;

interface SentInputs {
  readonly image?: SentInput;
  readonly extras?: SentExtras;
  readonly overlays?: Readonly<Record<string, SentInput>>;
}

/** A job's request, as the pool takes it. */
export type Sent<Request> = {
  [Key in keyof Request]: Key extends keyof SentInputs ? SentInputs[Key] : Request[Key];
};

function inputsOf(request: unknown): SentInput[] {
  const { image, extras = {}, overlays = {} } = request as SentInputs;
  return [image, ...Object.values(extras), ...Object.values(overlays)].filter((input) => input !== undefined);
}

export const inputBytesOf = (request: unknown): number =>
  inputsOf(request).reduce((sum, { bytes }) => sum + bytes.length, 0);

/** All that a request names: its inputs, or the one file of a digest, which is never read whole. */
export function contentsOf(request: unknown): Content[] {
  const { file } = request as { file?: Content };
  return file ? [file] : inputsOf(request).map(({ bytes }) => bytes);
}

/** Reads the files that a request names into the request itself, and gives the bytes of all its inputs. */
export const loadInputs = (request: unknown): Uint8Array[] =>
  inputsOf(request).map((input) => Object.assign(input, { bytes: loadContent(input.bytes) }).bytes);
