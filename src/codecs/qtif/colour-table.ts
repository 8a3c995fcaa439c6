import type { Colour } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';

const DEVICE_TABLE = 0x8000;

/** Three 16-bit components. Programs widen 8 bits by repeating them or by shifting, so the high byte is the value. */
export const readColour = (reader: ByteReader): Colour => [
  reader.u16() >> 8,
  reader.u16() >> 8,
  reader.u16() >> 8,
  255,
];

/** QuickDraw's colour table, which QuickTime shares. */
export function readColourTable(reader: ByteReader): Colour[] {
  const [flags, length] = [reader.skip(4).u16(), (reader.u16() + 1) & 0xffff];
  const table = reader.section(length * 8);
  const entries = Array.from({ length: Math.min(length, 256) }, () => ({
    index: table.u16(),
    colour: readColour(table),
  }));
  // Entries carry their own index, except in a device's table and in those of writers that leave it out.
  const inOrder = flags & DEVICE_TABLE || entries.every(({ index }) => index === entries[0].index);
  const palette: Colour[] = [];
  for (const [position, { index, colour }] of entries.entries())
    palette[inOrder ? position : index & 255] = colour;
  return Array.from(palette, (colour) => colour ?? [0, 0, 0, 255]);
}

/** The Macintosh's 256 colours: a cube of six levels, light first, then finer ramps of red, green, blue and grey. */
export function systemPalette(): Colour[] {
  const level = (step: number): number => 255 - 51 * (Math.floor(step) % 6);
  const cube = Array.from({ length: 215 }, (_, i): Colour => [level(i / 36), level(i / 6), level(i), 255]);
  const between = [14, 13, 11, 10, 8, 7, 5, 4, 2, 1].map((fifteenths) => fifteenths * 17);
  const ramps = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 1],
  ].flatMap(([red, green, blue]) =>
    between.map((value): Colour => [red * value, green * value, blue * value, 255]),
  );
  return [...cube, ...ramps, [0, 0, 0, 255]];
}
