import { describe, expect, it } from 'vitest';
import { rowsOf } from '../../src/base/rows.ts';
import { jp2 } from '../../src/codecs/jp2/index.ts';
import { jpeg } from '../../src/codecs/jpeg/index.ts';
import { png } from '../../src/codecs/png/index.ts';
import { variantsOf } from '../../src/delivery/variant-set.ts';
import { resolveOptions } from '../../src/options/options.ts';
import { transformKeeping } from '../../src/pipeline/keeping.ts';
import { DEFAULT_LIMITS as limits } from '../../src/pipeline/limits.ts';
import { transformImage } from '../../src/pipeline/transform.ts';
import { makeSet } from '../../src/pipeline/variants/make-set.ts';
import { resampleWhole } from '../../src/resample/row-loop.ts';
import { noise, toSharp } from '../support/images.ts';

const host = { reserve: async () => {}, resample: async (rows, strategy) => resampleWhole(rows, strategy) };

/** How often the codec's decoder is started, in any form, while `work` runs. */
async function decodesDuring({ reader }, work) {
  const { open } = reader;
  let count = 0;
  const counted = (owner, name) =>
    owner && {
      ...owner,
      [name](...given) {
        count++;
        return owner[name](...given);
      },
    };
  reader.open = async (...given) => {
    const image = await open(...given);
    const { planes, rows } = image.offers ?? {};
    const offers = { ...image.offers, planes: counted(planes, 'openBands'), rows: counted(rows, 'openRows') };
    return { ...counted(image, 'decode'), offers };
  };
  try {
    await work();
  } finally {
    reader.open = open;
  }
  return count;
}

const picture = toSharp(noise(400, 300));
const PNG = await picture.clone().png().toBuffer();
const { bytes: JP2 } = await transformImage(
  { image: { bytes: PNG }, options: resolveOptions({ codec: 'jp2', width: 120 }), limits },
  host,
);

describe('a set', async () => {
  const variants = variantsOf({
    widths: [20, 50, 110],
    codecs: ['webp', 'jpeg', 'png'],
    variant: [
      { name: 'avatar', query: 'w=16&h=16&fit=cover&position=attention' },
      { name: 'detail', query: 'crop=11,13,40,30&w=35' },
    ],
  });

  it.each([
    ['JPEG', jpeg, await picture.clone().jpeg().toBuffer()],
    ['PNG', png, PNG],
    ['JPEG 2000', jp2, JP2],
  ])('decodes a %s once', async (_, codec, bytes) => {
    expect(await decodesDuring(codec, () => makeSet({ image: { bytes }, variants, limits }, host))).toBe(1);
  });

  it('reads a stream again sooner than hold more than the memory allows', async () => {
    const request = { image: { bytes: PNG }, variants: variants.slice(2, 5) };
    const tight = () => makeSet({ ...request, limits: { ...limits, maxMemory: 400 * 300 * 3 } }, host);
    // The placeholders read it twice.
    expect(await decodesDuring(png, tight)).toBe(3 + 2);
  });
});

describe('a dear source', () => {
  const requestFor = (width) => ({
    key: 'k',
    image: { bytes: JP2 },
    options: resolveOptions({ width }),
    limits,
  });

  it('is decoded once for all widths, which are the same as if it were not kept', async () => {
    const shelf = new Map();
    const set = (key, facts, rasters) => shelf.set(key, { facts, pictures: rasters.map(rowsOf) });
    const keeping = { ...host, kept: { get: (key) => shelf.get(key), set } };
    const made = new Map();
    const decodes = await decodesDuring(jp2, async () => {
      for (const width of [30, 120, 200]) made.set(width, await transformKeeping(requestFor(width), keeping));
    });
    expect(decodes).toBe(1);
    for (const [width, { bytes }] of made)
      expect(bytes).toEqual((await transformImage(requestFor(width), host)).bytes);
  });

  it('is not made from another part that its key holds', async () => {
    const kept = { get: () => ({ facts: 'rendition 60x45', pictures: [] }), set() {} };
    expect(await transformKeeping(requestFor(30), { ...host, kept })).toEqual({ otherPart: 'frames' });
  });
});
