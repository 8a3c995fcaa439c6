import { createRequire } from 'node:module';
import { afterAll, describe, expect, it } from 'vitest';
import { pngOf } from '../../codecs/builders/png.ts';
import { noise, psnr, toSharp, waves } from '../../support/images.ts';
import { useService } from '../../support/service.ts';

const service = useService();
const vips = await createRequire(import.meta.url)('wasm-vips')({ dynamicLibraries: ['vips-jxl.wasm'] });
afterAll(() => vips.shutdown());

/** What libjxl decodes from our file of a raster, with none of our reader in between. */
async function writtenAndRead(raster, query) {
  const image = vips.Image.jxlloadBuffer(await service.resize(await toSharp(raster).png().toBuffer(), query));
  const read = {
    width: image.width,
    height: image.height,
    channels: image.bands,
    data: image.writeToMemory(),
  };
  image.delete();
  return read;
}

describe('JPEG XL', () => {
  it.each([
    [3, 'uint8'],
    [4, 'uint8'],
    [3, 'uint16'],
  ])('keeps every sample of %i channels of %s when lossless', async (channels, type) => {
    const source = noise(19, 13, channels, type);
    expect(await writtenAndRead(source, 'c=jxl&lossless')).toEqual(source);
  });

  it('comes closer to the picture as the quality rises', async () => {
    const source = waves(64, 48);
    const closeness = async (quality) =>
      psnr((await writtenAndRead(source, `c=jxl&q=${quality}`)).data, source.data);
    const [low, high] = [await closeness(30), await closeness(95)];
    expect(low).toBeGreaterThan(25);
    expect(high).toBeGreaterThan(low + 3);
  });

  it('has its own media type, and is not picked by codec=auto', async () => {
    const file = pngOf([1, 2, 3]);
    expect((await service.upload('/resize?c=jxl', file)).type).toBe('image/jxl');
    expect((await service.upload('/resize?c=auto', file).accept('image/jxl,*/*')).type).toBe('image/png');
  });
});
