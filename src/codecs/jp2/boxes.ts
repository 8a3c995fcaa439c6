import type { Size } from '../../base/raster.ts';
import { latin1, uint16s, uint32s } from '../../bytes/big-endian.ts';
import { type Box, findBox, readBoxes, writeBox } from '../../containers/iso-boxes.ts';
import type { Density } from '../../metadata/blocks.ts';
import { dotsPerInch, tagDensity } from '../../metadata/density.ts';

// The boxes of a JP2 file: ISO/IEC 15444-1, annex I.

export const JP2_SIGNATURE = '\0\0\0\x0cjP  \r\n\x87\n';
export const JP2_OPENING = Buffer.concat([
  latin1(JP2_SIGNATURE),
  writeBox('ftyp', latin1('jp2 \0\0\0\0jp2 ')),
]);

export const COLOUR_METHOD = { enumerated: 1, restrictedProfile: 2, anyProfile: 3 } as const;
export const ENUMERATED = { cmyk: 12, bilevel: 15, srgb: 16, grey: 17, sycc: 18 } as const;
export const CHANNEL_TYPE = { colour: 0, alpha: 1, premultipliedAlpha: 2 } as const;

const WAVELET_COMPRESSION = 7;

export const imageHeaderBox = ({ width, height }: Size, components: number, bits: number): Buffer =>
  writeBox(
    'ihdr',
    uint32s(height, width),
    uint16s(components),
    Uint8Array.of(bits - 1, WAVELET_COMPRESSION, 0, 0),
  );

export const enumeratedColourBox = (space: number): Buffer =>
  writeBox('colr', Uint8Array.of(COLOUR_METHOD.enumerated, 0, 0), uint32s(space));

export const profileBox = (icc: Uint8Array): Buffer =>
  writeBox('colr', Uint8Array.of(COLOUR_METHOD.restrictedProfile, 0, 0), icc);

/** Photoshop gives an enumerated space for plain readers first, and the true profile after it. */
export function findProfile(header: readonly Box[]): Buffer | undefined {
  const methods: number[] = [COLOUR_METHOD.restrictedProfile, COLOUR_METHOD.anyProfile];
  return header.find(({ type, data }) => type === 'colr' && methods.includes(data[0]))?.data.subarray(3);
}

/** Both kinds of resolution are a fraction and a power of ten, in pixels a metre, vertical first. */
export function readDensity(header: readonly Box[]): Density | undefined {
  const boxes = readBoxes(findBox(header, 'res ') ?? Buffer.alloc(0));
  const data = findBox(boxes, 'resd') ?? findBox(boxes, 'resc');
  if (!data || data.length < 10) return undefined;
  const [y, x] = [0, 1].map((axis) => {
    const perMetre =
      (data.readUInt16BE(axis * 4) / data.readUInt16BE(axis * 4 + 2)) * 10 ** data.readInt8(8 + axis);
    return dotsPerInch(perMetre);
  });
  return tagDensity(x, y);
}

export function densityBox({ x, y }: Density): Buffer {
  // With a denominator of 254, a whole number of dots an inch is stored exactly.
  const [vertical, horizontal] = [y, x].map((dpi) => {
    const shift = Math.floor(Math.log10(0xffff / dpi));
    return { fraction: uint16s(Math.round(dpi * 10 ** shift), 254), exponent: 4 - shift };
  });
  const fields = [
    vertical.fraction,
    horizontal.fraction,
    Uint8Array.of(vertical.exponent, horizontal.exponent),
  ];
  return writeBox('res ', writeBox('resc', ...fields), writeBox('resd', ...fields));
}
