import { damaged } from '../../base/errors.ts';
import { hasAlpha, type Raster } from '../../base/raster.ts';
import { type HeifMeta, readHeifMeta } from '../../containers/heif-items.ts';
import { type Box, requireBox } from '../../containers/iso-boxes.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { extractFromHeif } from '../../metadata/containers/heif.ts';
import type { SourceImage } from '../reader.ts';
import { openWithSharp } from '../shared/delegated.ts';
import {
  alphaOf,
  brandsOf,
  inheritedProperties,
  profileIn,
  withAlphaTransformed,
} from '../shared/heif-images.ts';
import { openHeifPage } from '../shared/heif-page.ts';
import { BLACK_MATTE, removeMatte } from '../shared/matte.ts';
import { checkReplay } from '../shared/sizes.ts';
import { stillOfFrame } from './still-of-frame.ts';
import { readTracks, type Track } from './tracks.ts';

const metadataOf = (file: Buffer, properties: readonly Box[]) => (): MetadataBlocks => ({
  ...extractFromHeif(file),
  icc: profileIn(properties),
});

/** Stretches samples to the full 16 bits. libvips only shifts 10 and 12 bits up, so white and opaque would fall short. */
function fillLowBits({ data }: Raster, bits: number): void {
  for (let i = 0; i < data.length; i++) data[i] |= data[i] >> bits;
}

async function openPrimary(
  file: Buffer,
  metadata: () => MetadataBlocks,
  premultiplied: boolean,
): Promise<SourceImage> {
  const { header, decode } = await openWithSharp('AVIF', file, 0, metadata);
  return {
    header,
    metadata,
    async decode() {
      const raster = await decode();
      if (header.sampleType === 'uint16') fillLowBits(raster, header.bitsPerPixel / header.channels);
      if (premultiplied && hasAlpha(raster.channels)) removeMatte(raster, BLACK_MATTE);
      return raster;
    },
  };
}

/** sharp numbers a grid's tiles among the pages, so a page is chosen by making it the primary image of a copy. */
function withPrimary(file: Buffer, { boxes, items, primary }: HeifMeta, id: number): Buffer {
  if (id === primary) return file;
  const [box, copy] = [requireBox(boxes, 'pitm'), Buffer.from(file)];
  const size = box[0] === 0 ? 2 : 4;
  copy.writeUIntBE(id % 256 ** size, box.byteOffset - file.byteOffset + 4, size);
  // A gain map is marked as hidden, which the primary image must not be.
  const flags = items.find((item) => item.id === id)?.flags;
  if (flags) copy[flags.byteOffset - file.byteOffset + 2] &= ~1;
  return copy;
}

function openStill(file: Buffer, page: number): Promise<SourceImage> {
  const meta = readHeifMeta(file);
  return openHeifPage(meta, page, (id) => {
    const chosen = withPrimary(file, meta, id);
    return openPrimary(
      withAlphaTransformed(chosen, chosen === file ? meta : readHeifMeta(chosen), id),
      metadataOf(file, inheritedProperties(meta, id)),
      alphaOf(meta, id) === 'premultiplied',
    );
  });
}

async function openSequence(file: Buffer, page: number, colour: Track, alpha?: Track): Promise<SourceImage> {
  const { samples, loop } = colour;
  if (alpha && alpha.samples.length < samples.length) throw damaged('AVIF', 'some frames lack their alpha');
  const tracks = alpha ? [colour, alpha] : [colour];
  const metadata = metadataOf(file, colour.properties);
  const openFrame = (frame: number) =>
    openPrimary(stillOfFrame(tracks, frame), metadata, colour.premultiplied);
  const { header } = await openFrame(0);

  /** Each frame is decoded from the key frame before it. */
  function checkReplays(frames: readonly number[]): void {
    const replays = tracks.flatMap((track) => frames.map((frame) => frame - track.samples[frame].key));
    checkReplay(
      'AVIF',
      [header],
      replays.reduce((sum, count) => sum + count),
    );
  }
  async function decode(): Promise<Raster> {
    checkReplays([page]);
    return (await openFrame(page)).decode();
  }
  async function* frames(): AsyncGenerator<Raster> {
    checkReplays([...samples.keys()]);
    for (const frame of samples.keys()) yield (await openFrame(frame)).decode();
  }
  const animation = samples.length > 1 ? { delays: samples.map(({ delay }) => delay), loop } : undefined;
  return { header: { ...header, frames: samples.length, animation }, metadata, decode, frames };
}

/** A file may hold a sequence and a still cover. Its major brand says which of them it is meant as. */
export async function openAvif(file: Buffer, page: number): Promise<SourceImage> {
  const brands = brandsOf(file);
  const tracks = brands[0] !== 'avif' && brands.includes('avis') ? readTracks(file) : [];
  const colour = tracks.find(({ isAlpha }) => !isAlpha);
  const alpha = tracks.find(({ isAlpha }) => isAlpha);
  return colour ? openSequence(file, page, colour, alpha) : openStill(file, page);
}
