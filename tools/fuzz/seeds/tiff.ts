import { deflateSync } from 'node:zlib';
import { withHeaderApart, withTablesInTags } from '../../../test/codecs/builders/old-jpeg.ts';
import { fileOf } from '../../../test/codecs/builders/tiff.ts';
import { hex, zeros } from '../../../test/support/bytes.ts';
import { toSharp, waves } from '../../../test/support/images.ts';
import { tiffOf } from '../../../test/support/tiffs.ts';

// The kinds of TIFF that our own reader decodes.

const [SIGNED, FLOAT] = [2, 3];

/** A clear code, 7, the string 7 7, 9 and the end code, in nine bits each. */
const LZW = hex('8001e0409808');

export async function tiffSeeds() {
  const jpeg = await toSharp(waves(16, 16, 1))
    .jpeg()
    .toBuffer();
  return [
    fileOf({ bits: 32, format: FLOAT, compression: 8, predictor: 3 }, [
      deflateSync(hex('3f81 0040 0000 0000')),
    ]),
    fileOf({ width: 1, bits: 16, format: FLOAT, samples: 4, photometric: 2, extras: 1 }, [
      hex('3c00 c500 7c00 3800'),
    ]),
    fileOf({ bits: 64, format: FLOAT }, [hex('3fe0000000000000 4008000000000000')]),
    fileOf({ width: 4, bits: 8, format: SIGNED, compression: 5, predictor: 2 }, [LZW]),
    fileOf({ bits: 24, compression: 32773 }, [hex('fb07')], 'little'),
    fileOf({ bits: 8, compression: 50000 }, [hex('28b52ffd 00 58 110000 0709')]),
    fileOf({ width: 1, height: 2, bits: 12, orientation: 6 }, [hex('fff0 3330')]),
    fileOf({ bits: 1, samples: 2, extras: 2, photometric: 3, palette: [0, 257, 0, 514, 65535, 771] }, [
      hex('70'),
    ]),
    fileOf({ width: 1, bits: 8, samples: 5, photometric: 5, extras: 2 }, [hex('ff000000 80')]),
    fileOf({ width: 1, bits: 8, samples: 3, photometric: 8 }, [hex('80f010')]),
    fileOf({ width: 1, bits: 16, format: SIGNED, samples: 3, compression: 34676, photometric: 32845 }, [
      hex('0142 0100 0156 01c2'),
    ]),
    fileOf(
      { width: 17, bits: 8, samples: 2, planar: 2, tileWidth: 16, tileHeight: 16 },
      Array(4).fill(zeros(256)),
    ),
    fileOf({ width: 16, height: 16, bits: 8, samples: 2, planar: 2, compression: 7 }, [jpeg, jpeg]),
    tiffOf(
      { 256: 2, 257: 2, 258: [8, 8, 8], 262: 6, 277: 3, 530: [2, 2], 532: [16, 235, 128, 240, 128, 240] },
      [hex('10203040 7090')],
    ),
    await withHeaderApart(),
    await withTablesInTags(),
  ];
}
