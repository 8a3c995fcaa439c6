import { deflateRawSync } from 'node:zlib';
import { exrOf } from '../../../test/codecs/builders/exr.ts';
import { GAIN_MAP_FORMS } from '../../../test/codecs/builders/gain-map.ts';
import { gifOf } from '../../../test/codecs/builders/gif.ts';
import { icoOf, maskedSquare } from '../../../test/codecs/builders/ico.ts';
import { losslessJpegOf } from '../../../test/codecs/builders/lossless-jpeg.ts';
import { chunk, pngOf } from '../../../test/codecs/builders/png.ts';
import { dngOf, flatRgb, tiffTree } from '../../../test/codecs/builders/tiff-tree.ts';
import { be32, bytes } from '../../../test/support/bytes.ts';
import { toSharp, waves } from '../../../test/support/images.ts';
import type { Target } from '../run.ts';

const jpeg = (width: number, height: number) => toSharp(waves(width, height)).jpeg().toBuffer();

const PIXEL = [128, 64, 0, 131];

/** By codec, the kinds of file that neither our writers nor the usual ones make. */
export const UNUSUAL: Record<string, Target['seeds'] | undefined> = {
  'camera-raw': async () => [dngOf(), dngOf({ previews: [await jpeg(60, 44)] })],
  exr: () => [exrOf({ BY: [0, 1], RY: [1, 0], Y: [1, 2] }, { left: -1, display: [0, 0, 3, 1] })],
  gif: () => [
    gifOf(3, 2, [
      { box: [1, 0, 2, 2], index: 1, disposal: 2 },
      { box: [0, 0, 2, 1], index: 2, clear: 3 },
    ]),
  ],
  hdr: () => [
    bytes(
      '#?RGBE\nPRIMARIES=0.7 0.3 0.2 0.8 0.1 0.05 0.3 0.3\n\n+X 2 -Y 3\n',
      PIXEL,
      1,
      1,
      1,
      2,
      PIXEL,
      PIXEL,
      PIXEL,
    ),
  ],
  ico: () => [icoOf([maskedSquare(8, 24, [1, 2, 3]), maskedSquare(4, 32, [1, 2, 3, 4]), pngOf([1, 2, 3])])],
  async jpeg() {
    const picture = await jpeg(48, 32);
    return [
      losslessJpegOf(
        [
          [0, 4095],
          [1365, 2730],
        ],
        { precision: 12, restarts: true },
      ),
      ...Object.values(GAIN_MAP_FORMS).map((form) => bytes(picture, form(picture))),
    ];
  },
  pam: () => [
    bytes('P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 9\nTUPLTYPE CMYK_ALPHA\nENDHDR\n', 1, 2, 3, 4, 5),
  ],
  pbm: () => [bytes('P1\n# a\n3 2\n101 010')],
  pgm: () => [bytes('P5 1 1 255\n', 1, 'P2 2 1 999\n5 6')],
  png: () => [
    pngOf([1, 2, 3, 4], { colourType: 6, first: [chunk('CgBI', be32(0))], deflate: deflateRawSync }),
    pngOf([1, 2, 3], {
      more: [chunk('gAMA', be32(1e5)), chunk('cHRM', be32(31e3, 32e3, 3e4, 6e4, 64e3, 33e3, 15e3, 6e3))],
    }),
  ],
  svg: () => [
    bytes(
      '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><style>:root{--a:red}g>.b{fill:var(--a,blue)}</style>',
      '<g id="s"><rect class="b" width="4" height="4"/></g><use href="#s" style="--a:var(--c,green)"/>',
      `<image width="4" height="4" href="data:image/gif;base64,${gifOf(1, 1, [{ box: [0, 0, 1, 1], index: 1 }]).toString('base64')}"/></svg>`,
    ),
  ],
  tiff: () => [
    tiffTree([{ ...flatRgb(2, 2, [1, 2, 3], { 254: 1 }), subs: [flatRgb(4, 4, [4, 5, 6])] }], 9),
    tiffTree([{ tags: { 256: 8, 257: 2, 282: 204, 283: 98 }, strip: [1, 2] }]),
    tiffTree([{ tags: { 256: 3, 257: 1, 258: 16, 259: 34676, 262: 32844 }, strip: [3, 64, 66, 0, 129, 0] }]),
  ],
};
