import sharp from 'sharp';
import { expect, it } from 'vitest';
import { bmp } from '../../src/codecs/bmp/index.ts';
import { psd } from '../../src/codecs/psd/index.ts';
import { profileForCicp } from '../../src/colour/cicp-profile.ts';
import { writePngChunk } from '../../src/containers/png-chunks.ts';
import { embedInPng } from '../../src/metadata/containers/png.ts';
import { bytes } from '../support/bytes.ts';
import { samplesOf } from '../support/decoding.ts';
import { decoded, toSharp } from '../support/images.ts';
import { useService } from '../support/service.ts';

const service = useService();

const pixel = (...samples) =>
  toSharp({ width: 1, height: 1, channels: samples.length, data: Uint8Array.from(samples) })
    .png()
    .toBuffer();
const shown = async (body) => [...(await decoded(body)).data];

// In linear light, 55 of 255 is the sRGB level 128.
const [REC_709, LINEAR] = [1, 8];
const linearRgb = () => Buffer.from(profileForCicp(REC_709, LINEAR));

it("takes a PNG's code points for its profile", async () => {
  const plain = await pixel(55, 0, 255);
  const file = bytes(
    plain.subarray(0, 33),
    writePngChunk('cICP', bytes(REC_709, LINEAR, 0, 1)),
    plain.subarray(33),
  );
  expect(await shown(await service.resize(file, 'c=png'))).toEqual([128, 0, 255]);
  const kept = await service.resize(file, 'c=png&m=all');
  expect(await shown(kept)).toEqual([55, 0, 255]);
  expect((await sharp(kept).metadata()).hasProfile).toBe(true);
});

it('converts from a grey profile for BMP, which cannot hold one', async () => {
  const icc = bytes(linearRgb().toString('latin1').replace('RGB ', 'GRAY').replace('rTRC', 'kTRC'));
  const reply = await service.upload('/resize?c=bmp&m=all', embedInPng(await pixel(55), { icc }).bytes);
  expect([await samplesOf(bmp, reply.body), reply.headers['x-metadata-dropped']]).toEqual([[128], 'icc']);
});

it('extracts a channel as it is stored', async () => {
  const file = Buffer.from(embedInPng(await pixel(55, 0, 255), { icc: linearRgb() }).bytes);
  expect(await shown(await service.resize(file, 'c=png&channel=r'))).toEqual([55, 55, 55]);
});

it('writes grey with alpha to PSD as RGBA', async () => {
  const file = await sharp(await pixel(9, 9, 9, 51))
    .toColourspace('b-w')
    .png()
    .toBuffer();
  expect((await sharp(file).metadata()).channels).toBe(2);
  expect(await samplesOf(psd, await service.resize(file, 'c=psd'))).toEqual([9, 9, 9, 51]);
});
