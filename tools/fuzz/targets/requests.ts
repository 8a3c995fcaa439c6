import assert from 'node:assert/strict';
import { maxHeaderSize } from 'node:http';
import { bytesOf } from '../../../src/base/raster.ts';
import { parsePreset, withPresets } from '../../../src/delivery/presets.ts';
import { isSignedBy, signUrl } from '../../../src/delivery/signature.ts';
import { parseImgproxyPath } from '../../../src/dialects/imgproxy/path.ts';
import { parseImgproxyPreset, withPresetOption } from '../../../src/dialects/imgproxy/presets.ts';
import { isImgproxySigned } from '../../../src/dialects/imgproxy/signature.ts';
import { translate } from '../../../src/dialects/imgproxy/translate.ts';
import { translateIpx } from '../../../src/dialects/ipx/translate.ts';
import { embedInJpeg } from '../../../src/metadata/containers/jpeg.ts';
import { ANALYSIS_PARAMETERS } from '../../../src/options/groups/analysis.ts';
import { resolveOptions } from '../../../src/options/options.ts';
import { parseParameters } from '../../../src/options/parse.ts';
import { parseRawFormat } from '../../../src/options/raw-format.ts';
import { noise, toSharp } from '../../../test/support/images.ts';
import { runJobs, transformChecked } from '../jobs.ts';
import { optionsOf, randomPairs } from '../parameters.ts';
import { Random } from '../random.ts';
import type { Target } from '../run.ts';
import { BLOCKS } from '../seeds/metadata.ts';
import { sample } from '../seeds/written.ts';

// What callers and operators type. Whatever a parser accepts is then run as a job.

const PICTURES = [
  embedInJpeg(await toSharp(sample('rgb8')).jpeg().toBuffer(), BLOCKS).bytes,
  await toSharp(sample('rgba16')).png().toBuffer(),
];

const textTarget = (
  name: string,
  seeds: readonly string[],
  check: (text: string, random: Random) => Promise<unknown>,
): Target => ({
  name,
  kind: 'text',
  longest: maxHeaderSize,
  seeds: () => seeds.map((seed) => Buffer.from(seed)),
  check: (input, random) => check(input.toString(), random),
});

const pairsOf = (query: string) => [...new URLSearchParams(query)];

const QUERIES = Array.from({ length: 400 }, (_, i) =>
  randomPairs(new Random(`query ${i}`))
    .map((pair) => pair.join('='))
    .join('&'),
);

const options = textTarget('options', QUERIES, async (query, random) =>
  transformChecked(random.pick(PICTURES), optionsOf(pairsOf(query))),
);

const points = textTarget('points', ['at=0,0;3,4&at=5:6&page=1'], async (query) =>
  parseParameters(ANALYSIS_PARAMETERS, pairsOf(query)),
);

const presets = textTarget('presets', QUERIES, async (query, random) => {
  const settings = { presets: new Map([['a', parsePreset(query)]]), defaults: parsePreset('pct=50&q=9') };
  await transformChecked(random.pick(PICTURES), resolveOptions(withPresets({ preset: ['a'] }, settings)));
});

const SAMPLES = bytesOf(noise(4, 4).data);

/** Each describes those 48 bytes. */
const RAW_FORMATS = [
  '4x4',
  '4x2,bgr,uint16,be,bottom-up',
  '3x1,rgba,float32',
  '3x4,grey,f32',
  '90x4,grey1,pitch=12',
  '5x4,rgb565,offset=8',
  'width=4 height=3 bits=32 masks=ffc00000:3ff000:ffc:3',
];

const raw = textTarget('raw', RAW_FORMATS, async (text, random) =>
  runJobs(SAMPLES, random, { raw: parseRawFormat(text) }),
);

const IMGPROXY_PATHS = [
  '/rs:fill:30:20:1:1/g:sowe:0.3:-4/q:70/plain/http://example.com/a%20b.png@webp',
  '/s:9:0:1/rt:fill-down/c:0.5:7:fp:1:0.1/dpr:1.5/rot:90/bG9jYWw6Ly8vYS5wbmc.png',
  '/w:40/h:5/ex:1:no:2:0.5/bg:1:2:3/bl:0.5/sh:2/ar:0/sm:0/plain/a.png',
  '/pr:a:b/rs:auto:7:9/g:sm/mb:900/exp:99/fn:YQ:1/att:1/cb:x/f:gif/plain/local:///a.png',
  '/w:30/h:9/exar:1:so/pd:1:2:3/t:10:fff:1:0/mw:40/mh:3/z:1.5:0.5/fl:1:0/pix:3/plain/a.png',
  '/kcr:1/scp:0/ph:1/fq:jpeg:40:webp:9/msr:1/maf:2/mrd:20/wm:0.5:re:1:2:0.3/plain/a.png',
  '/a:b/plain/a.png',
];

const IMGPROXY_PRESETS = {
  imgproxyPresets: new Map([['a', parseImgproxyPreset('w:12/pr:a:b')]]),
  presets: new Map([['b', parsePreset('q=50')]]),
};

const imgproxy = textTarget('imgproxy', IMGPROXY_PATHS, async (path, random) => {
  assert(!isImgproxySigned(path, [path], { keys: [SAMPLES], salts: [SAMPLES], size: 32 }));
  const settings = { ...IMGPROXY_PRESETS, presetsOnly: random.oneIn(8), allowsLimits: true };
  const { given, internal } = translate(
    parseImgproxyPath('_', withPresetOption(path, settings)).options,
    settings,
  );
  await transformChecked(random.pick(PICTURES), { ...resolveOptions(given), ...internal });
});

const IPX_PATHS = [
  's_30x20,fit_contain,pos_left,b_f80,f_webp,q_60/a.png',
  'w_40&enlarge&rotate_90&flip&flop&kernel_cubic/a.png',
  'extract_1_2_9_8,extend_1_2_3_4,trim_10,blur_2,sharpen_1,grayscale,negate,flatten/a.png',
  '_/http://example.com/a.png',
];

const ipx = textTarget('ipx', IPX_PATHS, async (path, random) => {
  const { given, internal } = translateIpx(path, {});
  await transformChecked(random.pick(PICTURES), { ...resolveOptions(given), ...internal });
});

const KEY = 'a key';
const SIGNED = signUrl('/image/a%20b.png?w=30&crop=1,2,3,4&v=', KEY, { expires: 2e9 });

function partsOf(url: string) {
  const [path, ...query] = url.split('?');
  const pairs = pairsOf(query.join('?'));
  return { path, pairs, signature: new Map(pairs).get('sig') ?? '' };
}

function meaningOf(url: string): string[] {
  const { path, pairs } = partsOf(url);
  return [
    decodeURIComponent(path),
    ...pairs
      .filter(([name]) => name !== 'sig')
      .map(String)
      .sort(),
  ];
}

/** A changed URL may pass only if it asks for the same thing. */
const signatures = textTarget('signatures', [SIGNED], async (url) => {
  const { path, pairs, signature } = partsOf(url);
  if (isSignedBy([KEY], signature, path, pairs)) assert.deepEqual(meaningOf(url), meaningOf(SIGNED));
});

export const REQUEST_TARGETS = [options, points, presets, raw, imgproxy, ipx, signatures];
