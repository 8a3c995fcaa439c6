import { expect, it } from 'vitest';
import { corpusPath, manifest, readCorpus } from '../../support/corpus.ts';
import { useService } from '../../support/service.ts';
import { run } from '../../support/tools.ts';

const service = useService();

async function described(file) {
  const { status, body } = await service.post('/metadata').attach('file', readCorpus(file), file);
  expect(status, body.detail).toBe(200);
  return body;
}

it.each(manifest)('describes $file', async ({ file, format, width, height, frames, alpha }) => {
  const facts = await described(file);
  // A page's size in points is rounded, and renderers differ on which way.
  const slack = format === 'pdf' ? 1 : 0;
  expect(Math.max(Math.abs(facts.width - width), Math.abs(facts.height - height))).toBeLessThanOrEqual(slack);
  expect(facts.frames).toBe(frames);
  if (alpha) expect(facts.hasAlpha).toBe(true);
});

/** ExifTool's name for a tag, and where the same value stands in our reply. */
const TAGS = {
  'EXIF:Make': ({ exif }) => exif?.Make,
  'EXIF:DateTimeOriginal': ({ exif }) => exif?.DateTimeOriginal,
  'EXIF:Copyright': ({ exif }) => exif?.Copyright,
  'EXIF:FNumber': ({ exif }) => exif?.FNumber,
  'Composite:GPSLongitude': ({ gps }) => gps?.longitude,
  'IPTC:CopyrightNotice': ({ iptc }) => iptc?.CopyrightNotice,
  'XMP:CreatorTool': ({ xmp }) => xmp?.CreatorTool,
  'XMP:Description': ({ xmp }) => xmp?.description,
  'XMP:FullPanoWidthPixels': ({ panorama }) => panorama?.FullPanoWidthPixels,
  'ICC_Profile:ProfileDescription': ({ icc }) => icc?.ProfileDescription,
};

const tagged = manifest.filter(({ file }) =>
  /^(metadata|panoramas|colour|photos|formats\/(avif|heic|psd|webp))\//.test(file),
);
const options = ['-j', '-n', '-G', '-PNG:Gamma', ...Object.keys(TAGS).map((tag) => `-${tag}`)];
const reports = JSON.parse(run('exiftool', [...options, ...tagged.map(({ file }) => corpusPath(file))]));

it.each(tagged.map(({ file }, i) => [file, reports[i]]))(
  'reads what ExifTool reads in %s',
  async (file, report) => {
    const description = await described(file);
    for (const [tag, ours] of Object.entries(TAGS)) {
      const [value, theirs] = [ours(description), report[tag]];
      // A PNG's gamma is reported as the profile that it stands for.
      if (/^Gamma /.test(value) && !theirs)
        expect(Number(value.slice(6))).toBeCloseTo(report['PNG:Gamma'], 1);
      else if (typeof value === 'number') expect(value, tag).toBeCloseTo(theirs, 5);
      else expect(value?.trim() ?? '', tag).toBe(String(theirs ?? '').trim());
    }
  },
);
