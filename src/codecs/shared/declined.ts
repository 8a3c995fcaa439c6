/** Our own decoder has met something that it is unsure of. sharp may still read the file, or will say what is wrong. */
export class DecoderDeclined extends Error {}

export function declineUnless(holds: unknown): asserts holds {
  if (!holds) throw new DecoderDeclined();
}
