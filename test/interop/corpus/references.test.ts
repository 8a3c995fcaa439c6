import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { manifest, readCorpus } from '../../support/corpus.ts';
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
    const reference = await rgb(readCorpus(entry.reference));
    const { width, height } = reference.info;
    const output = await service.resize(readCorpus(entry.file), `w=${width}&h=${height}&c=png&b=24`);
    expect(psnr((await rgb(output)).data, reference.data)).toBeGreaterThanOrEqual(isLoose(entry) ? 14 : 29);
  });
});
