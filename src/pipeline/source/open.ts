import { damaged, invalidParameter, TruesizeError } from '../../base/errors.ts';
import { turnedSize, turnForOrientation } from '../../base/orientation.ts';
import type { Size } from '../../base/raster.ts';
import { bytesOf } from '../../base/raster.ts';
import type { Codec } from '../../codecs/codec.ts';
import { raw as rawCodec } from '../../codecs/raw/index.ts';
import type { RawFormat } from '../../codecs/raw/read.ts';
import { openRaw } from '../../codecs/raw/read.ts';
import type { Header, SourceImage } from '../../codecs/reader.ts';
import { detectCodec } from '../../codecs/registry.ts';

export interface Input {
  readonly bytes: Uint8Array;
  /** The file's name, where it has one. */
  readonly name?: string;
}

export interface OpenFile {
  readonly codec: Codec;
  readonly image: SourceImage;
}

export const displayedSize = (header: Header): Size =>
  turnedSize(header, turnForOrientation(header.orientation));

function checkHeader({ codec, image: { header } }: OpenFile, page: number): void {
  if (!(header.width >= 1 && header.height >= 1)) throw damaged(codec.title, 'it has no pixels');
  if (page > header.frames) {
    const accepted = header.frames === 1 ? '1' : `from 1 to ${header.frames}`;
    throw invalidParameter(`page must be ${accepted} for this image, not ${page}.`);
  }
}

export interface OpenOptions {
  /** Counted from 1. */
  readonly page?: number;
  /** Present when the bytes are bare samples. */
  readonly raw?: RawFormat;
}

async function open(bytes: Buffer, name: string | undefined, { page, raw }: OpenOptions): Promise<OpenFile> {
  if (bytes.length === 0) throw new TruesizeError('missing_image', 'The image is empty: it has no bytes.');
  if (raw) return { codec: rawCodec, image: openRaw(bytes, raw) };
  const codec = detectCodec(bytes, name);
  return {
    codec,
    image: await codec.reader.open(bytes, page ? page - 1 : (codec.reader.mainPage?.(bytes) ?? 0)),
  };
}

/** Reads the header of a page. The caller closes the image. */
export async function openFile({ bytes, name }: Input, opening: OpenOptions): Promise<OpenFile> {
  const source = await open(bytesOf(bytes), name, opening);
  try {
    checkHeader(source, opening.page ?? 1);
    return source;
  } catch (error) {
    source.image.close?.();
    throw error;
  }
}

/** Closes the image when `use` is done with it. */
export async function withFile<T>(
  input: Input,
  opening: OpenOptions,
  use: (source: OpenFile) => Promise<T>,
): Promise<T> {
  const source = await openFile(input, opening);
  try {
    return await use(source);
  } finally {
    source.image.close?.();
  }
}
