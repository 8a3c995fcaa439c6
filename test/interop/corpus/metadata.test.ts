import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { alt, picture, xmpBlock } from '../../metadata/samples.ts';
import { corpusPath, manifest, readCorpus } from '../../support/corpus.ts';
import { useService } from '../../support/service.ts';
import { run, scratchFolder } from '../../support/tools.ts';

const service = useService();
const folder = scratchFolder();

const FORMATS = ['jpeg', 'png', 'webp', 'avif', 'tiff'];
const HOLDS_IPTC = ['jpeg', 'png', 'tiff'];

const sources = manifest.filter(({ file }) => /^(metadata|panoramas)\//.test(file));

/** For each file, its tags by `Family:Group:Name`, and its warnings. */
function exiftool(paths, ...options) {
  const wanted = [
    '-exif:all',
    '-makernotes:all',
    '-xmp:all',
    '-iptc:all',
    '-icc_profile:all',
    '-warning',
    '-error',
  ];
  const reports = JSON.parse(run('exiftool', ['-j', '-a', '-n', '-G0:1:4', ...options, ...wanted, ...paths]));
  return reports.map(({ SourceFile: _, ...report }) => {
    const entries = Object.entries(report).map(([key, value]) => [key.replace(/:(Copy\d+)?:/, ':'), value]);
    const isWarning = ([key]) => /:(Warning|Error)$/.test(key);
    const tags = entries.filter((entry) => !isWarning(entry) && !entry[0].endsWith(':Validate'));
    return { tags: Object.fromEntries(tags), warnings: entries.filter(isWarning).map(([, text]) => text) };
  });
}

async function resized(file, name, query) {
  const path = join(folder, name);
  writeFileSync(path, await service.resize(file, query));
  return path;
}

const matching = (tags, pattern) =>
  Object.fromEntries(Object.entries(tags).filter(([key]) => pattern.test(key)));

/** Tags that are corrected, which are checked one by one, and those that only described the source file. */
const NOT_VERBATIM = new RegExp(
  [
    ':IFD1:',
    'Image(Width|Height)$',
    ':Orientation$',
    'Resolution(Unit)?$',
    ':SubjectArea$',
    'GPano:.*(Pixels|InteriorRect)',
    ':(BitsPerSample|Compression|PhotometricInterpretation|SamplesPerPixel|PlanarConfiguration|SampleFormat)$',
    ':(Strip|Tile|RowsPerStrip|ExtraSamples|SubfileType|Predictor|OtherImage)',
    ':(XMPToolkit|About|Format|ColorMode|NativeDigest|LegacyIPTCDigest)$',
  ].join('|'),
);
const JPEG_ONLY = /InteropIFD|YCbCrPositioning|ComponentsConfiguration|CompressedBitsPerPixel/;

/** What `-validate` says of the container that we chose, whatever the source was. */
const CONTAINER_REMARKS = {
  // PNG has no standard place for IPTC; this is where exiftool itself puts it.
  png: /Non-standard IPTC/,
  // Deflate is not in baseline TIFF, Photoshop too writes the pixel dimensions, and no GPS method is made up.
  tiff: /0x0103 Compression|ExifImage(Width|Height) is not allowed|Missing required TIFF GPS tag 0x001b/,
};

const [WIDTH, HEIGHT] = [96, 80];

describe.each(FORMATS)('m=all into %s', (format) => {
  const reports = new Map();
  beforeAll(async () => {
    const paths = [];
    for (const { file } of sources) {
      const query = `w=${WIDTH}&h=${HEIGHT}&m=all&c=${format}`;
      paths.push(corpusPath(file), await resized(readCorpus(file), `${basename(file)}.${format}`, query));
    }
    const [plain, strict] = [exiftool(paths), exiftool(paths, '-validate')];
    for (const [i, { file }] of sources.entries()) {
      reports.set(file, { plain: plain.slice(2 * i, 2 * i + 2), strict: strict.slice(2 * i, 2 * i + 2) });
    }
  });

  describe.each(sources)('$file', ({ file, width, height }) => {
    it('keeps every other value as it was', () => {
      const [before, after] = reports.get(file).plain;
      const expected = Object.entries(before.tags).filter(
        ([key]) =>
          !NOT_VERBATIM.test(key) &&
          !(format === 'tiff' && JPEG_ONLY.test(key)) &&
          !(key.startsWith('IPTC:') && (!HOLDS_IPTC.includes(format) || !key.startsWith('IPTC:IPTC:'))),
      );
      expect(after.tags).toMatchObject(Object.fromEntries(expected));
    });

    it('states the new geometry, and has no thumbnail', () => {
      const [before, { tags }] = reports.get(file).plain;
      const values = (pattern) => Object.values(matching(tags, pattern));
      for (const value of values(/^(EXIF|XMP):.*(ImageWidth|ImageWidthPixels)$/)) expect(value).toBe(WIDTH);
      for (const value of values(/^(EXIF|XMP):.*(ImageHeight|ImageHeightPixels)$/))
        expect(value).toBe(HEIGHT);
      for (const value of values(/^(EXIF|XMP):.*:Orientation$/)) expect(value).toBe(1);
      for (const [axis, scale] of [
        ['X', WIDTH / width],
        ['Y', HEIGHT / height],
      ]) {
        const key = `EXIF:ExifIFD:FocalPlane${axis}Resolution`;
        if (before.tags[key]) expect(tags[key]).toBeCloseTo(before.tags[key] * scale, 3);
      }
      expect(values(/IFD1|Thumbnail(Image|Offset)|PreviewImage/)).toEqual([]);
    });

    it('draws no warning that the source did not', () => {
      const added = ([before, after]) => after.warnings.filter((text) => !before.warnings.includes(text));
      const { plain, strict } = reports.get(file);
      expect(added(plain)).toEqual([]);
      expect(added(strict).filter((text) => !CONTAINER_REMARKS[format]?.test(text))).toEqual([]);
    });
  });
});

it('leaves no place, serial number or thumbnail with m=safe, and keeps the rights', async () => {
  const paths = [];
  for (const { file } of sources) {
    paths.push(
      corpusPath(file),
      await resized(readCorpus(file), `safe-${basename(file)}.jpg`, 'w=64&m=safe'),
    );
  }
  const reports = exiftool(paths);
  const RIGHTS =
    /^(EXIF:IFD0:(Artist|Copyright)|XMP:XMP-dc:(Creator|Rights)|IPTC:IPTC:(By-line|CopyrightNotice))$/;
  for (let i = 0; i < reports.length; i += 2) {
    const [before, after] = [reports[i].tags, reports[i + 1].tags];
    expect(
      matching(after, /GPS|Serial|City|State$|Country|Location|Address|Thumbnail|MakerNotes|Keywords/),
    ).toEqual({});
    expect(matching(after, RIGHTS)).toEqual(matching(before, RIGHTS));
  }
});

it('makes the stale GPano of a partial panorama true, with or without other metadata', async () => {
  const path = await resized(readCorpus('panoramas/stest.jpg'), 'stest.jpg', 'w=1024&p=auto');
  // GPano says 4096 by 1380, at 480 down in 4096 by 2048; the pixels are 3054 by 1029.
  expect(exiftool([path])[0].tags).toEqual({
    'XMP:XMP-GPano:UsePanoramaViewer': true,
    'XMP:XMP-GPano:ProjectionType': 'equirectangular',
    'XMP:XMP-GPano:CroppedAreaImageWidthPixels': 1024,
    'XMP:XMP-GPano:CroppedAreaImageHeightPixels': 345,
    'XMP:XMP-GPano:FullPanoWidthPixels': 1024,
    'XMP:XMP-GPano:FullPanoHeightPixels': 512,
    'XMP:XMP-GPano:CroppedAreaLeftPixels': 0,
    'XMP:XMP-GPano:CroppedAreaTopPixels': 120,
  });
});

it("removes a Nikon MakerNote's preview and keeps the rest readable", async () => {
  const source = corpusPath('photos/nikon-d90.jpg');
  const path = await resized(readFileSync(source), 'nikon.jpg', 'w=64&m=all');
  const [before, after] = exiftool([source, path]);
  expect(matching(after.tags, /Preview/)).toEqual({});
  expect(matching(after.tags, /:Nikon/)).toEqual(matching(before.tags, /:Nikon/));
  expect(readFileSync(path).includes(run('exiftool', ['-b', '-PreviewImage', source]).subarray(-200))).toBe(
    false,
  );
});

it('keeps a MakerNote readable on the way through TIFF and back to JPEG', async () => {
  const source = corpusPath('metadata/canon-ixus.jpg');
  const tiff = await service.resize(readFileSync(source), 'm=all&c=tiff');
  const [before, after] = exiftool([source, await resized(tiff, 'back.jpg', 'w=64&m=all')]);
  expect(matching(after.tags, /^MakerNotes/)).toEqual(matching(before.tags, /^MakerNotes/));
  expect(after.warnings).toEqual([]);
});

describe.each(['II', 'MM'])('what exiftool wrote in %s order', (order) => {
  const CAPTION = 'Győr, 東京';
  const history = 'ő'.repeat(60_000);
  const source = join(folder, `written-${order}.jpg`);
  beforeAll(async () => {
    writeFileSync(
      source,
      await picture()
        .withXmp(xmpBlock('', alt('dc:title', 'x')).toString())
        .jpeg()
        .toBuffer(),
    );
    const texts = [
      'EXIF:ImageDescription',
      'UserComment',
      'XPTitle',
      'Caption-Abstract',
      'XMP-dc:Description',
    ];
    const tags = [...texts.map((tag) => `-${tag}=${CAPTION}`), `-XMP-photoshop:History=${history}`];
    run('exiftool', ['-exif:all=', source]);
    run(
      'exiftool',
      [`-ExifByteOrder=${order}`, '-CodedCharacterSet=UTF8', '-@', '-', source],
      tags.join('\n'),
    );
  });

  it.each(FORMATS)('keeps its captions and its extended XMP in %s', async (format) => {
    const path = await resized(readFileSync(source), `written-${order}.${format}`, `w=20&m=all&c=${format}`);
    const [{ tags, warnings }] = exiftool([path]);
    const captions = matching(tags, /:(ImageDescription|UserComment|XPTitle|Caption-Abstract|Description)$/);
    expect(Object.values(captions)).toEqual(Array(HOLDS_IPTC.includes(format) ? 5 : 4).fill(CAPTION));
    expect(tags['XMP:XMP-photoshop:History'] === history).toBe(true);
    expect(warnings).toEqual([]);
  });
});

it.each([
  ['avif', 'avifdec', ['--info'], /Exif Metadata +: Present/],
  ['avif', 'heif-info', [], /color profile: prof/],
  ['webp', 'webpinfo', [], /No error detected/],
  ['tiff', 'tiffinfo', ['-D'], /ICC Profile: <present>/],
  ['png', 'identify', ['-regard-warnings', '-verbose'], /Profile-iptc/],
  ['gif', 'identify', ['-regard-warnings'], /GIF 64x/],
])('gives a %s that %s accepts', async (format, program, options, expected) => {
  const source = readCorpus('metadata/iptc-staff-photographer-example.jpg');
  const path = await resized(source, `${program}.${format}`, `w=64&m=all&c=${format}`);
  expect(run(program, [...options, path]).toString()).toMatch(expected);
});

it("gives a TIFF of a camera's tags that draws no warning from libtiff", async () => {
  const path = await resized(readCorpus('metadata/canon-ixus.jpg'), 'libtiff.tiff', 'w=64&m=all&c=tiff');
  expect(run('identify', ['-regard-warnings', '-format', '%[tiff:model]', path]).toString()).toBe(
    'Canon DIGITAL IXUS',
  );
});
