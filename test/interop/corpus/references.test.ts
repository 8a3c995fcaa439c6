import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { cases, manifest, readCase, readCorpus } from '../../support/corpus.ts';
import { psnr } from '../../support/images.ts';
import { useService } from '../../support/service.ts';

const service = useService({ TRUESIZE_WORKERS: '2' });

/** The corpus's own rule: correct decoders differ on CMYK without a profile, on float samples and on text. */
const isLoose = ({ note, format }) =>
  /plain CMYK formula|float/.test(note) ||
  ['pdf', 'svg'].includes(format) ||
  (format === 'pict' && /font/.test(note));

const rgb = (file) =>
  sharp(file).removeAlpha().toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });

describe('every corpus file with a reference, sent as a bare body', () => {
  it.each(manifest.filter(({ reference }) => reference))('$file matches it', async (entry) => {
    const better = cases.find(({ file }) => file === `../corpus/${entry.file}`);
    const reference = await rgb(better ? readCase(better.reference) : readCorpus(entry.reference));
    const { width, height } = reference.info;
    const output = await service.resize(readCorpus(entry.file), `w=${width}&h=${height}&c=png&b=24`);
    expect(psnr((await rgb(output)).data, reference.data)).toBeGreaterThanOrEqual(isLoose(entry) ? 14 : 29);
  });
});

describe('every public case with a reference', () => {
  /** A few pixels that were enlarged by another filter, or tones that are a matter of taste. */
  const LEAST_SCORES = { psd: 18, 'segments.jpg': 23, 'pointer.tif': 25, kdc: 15, 'l16.tif': 20 };

  // Its reference shows only a corner, as sharp gives when it is asked to shrink such a file.
  const LOSSLESS = 'public/testimg_rgb.jpg';

  it("reads the lossless JPEG as sharp's full decode does", async () => {
    const [ours, theirs] = [await service.resize(readCase(LOSSLESS), 'c=png'), readCase(LOSSLESS)];
    expect(psnr((await rgb(ours)).data, (await rgb(theirs)).data)).toBe(Infinity);
  });

  it.each(
    cases.filter(({ file, reference }) => reference && file.startsWith('public/') && file !== LOSSLESS),
  )('$file matches it', async (entry) => {
    const reference = await rgb(
      await sharp(readCase(entry.reference)).flatten({ background: 'white' }).toBuffer(),
    );
    const { width, height } = reference.info;
    const output = await service.resize(readCase(entry.file), `w=${width}&h=${height}&c=png&b=24`);
    const [, least = 28] = Object.entries(LEAST_SCORES).find(([end]) => entry.file.endsWith(end)) ?? [];
    expect(psnr((await rgb(output)).data, reference.data)).toBeGreaterThanOrEqual(least);
  });
});
