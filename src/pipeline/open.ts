import { damaged, invalidParameter, TruesizeError } from '../base/errors.ts';
import { turnedSize, turnForOrientation } from '../base/orientation.ts';
import { bytesOf, type Size } from '../base/raster.ts';
import type { Codec, Header, SourceImage } from '../codecs/codec.ts';
import { detectCodec } from '../codecs/registry.ts';

export interface Input {
  readonly bytes: Uint8Array;
  /** The file's name, where it has one. */
  readonly name?: string;
}

export interface Source {
  readonly codec: Codec;
  readonly image: SourceImage;
}

export const displayedSize = (header: Header): Size =>
  turnedSize(header, turnForOrientation(header.orientation));

function checkHeader({ codec, image: { header } }: Source, page: number): void {
  if (!(header.width >= 1 && header.height >= 1)) throw damaged(codec.title, 'it has no pixels');
  if (page > header.frames) {
    const accepted = header.frames === 1 ? '1' : `from 1 to ${header.frames}`;
    throw invalidParameter(`page must be ${accepted} for this image, not ${page}.`);
  }
}

/** Reads the header of a page, counted from 1, and closes the image when `use` is done with it. */
export async function withSource<T>(
  input: Input,
  page: number,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  const bytes = bytesOf(input.bytes);
  if (bytes.length === 0) throw new TruesizeError('missing_image', 'The image is empty: it has no bytes.');
  const codec = detectCodec(bytes, input.name);
  const source = { codec, image: await codec.reader.open(bytes, page - 1) };
  try {
    checkHeader(source, page);
    return await use(source);
  } finally {
    source.image.close?.();
  }
}
