import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { latin1, uint16s, uint32s } from '../../src/bytes/big-endian.ts';
import { readHeifMeta, writeProperties } from '../../src/containers/heif-items.ts';
import { writeLocations } from '../../src/containers/heif-locations.ts';
import { rewritten, writeBox, writeFullBox } from '../../src/containers/iso-boxes.ts';
import { decoded, painted, psnr, toSharp } from '../support/images.ts';
import { runTransform } from '../support/jobs.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const [SIDE, ACROSS, DOWN] = [128, 4, 3];
/** At an odd size, libheif's own turning would move the chroma by a pixel. */
const [WIDTH, HEIGHT] = [502, 334];

const scene = (x, y, c) => 0.5 + 0.3 * Math.sin(x / (23 + 9 * c) + y / (50 - 12 * c)) + (x > 2 * y ? 0.1 : 0);

/** x265 codes each tile as a picture of its own, and this makes them a grid, with further `properties`. */
async function gridOf(options = [], properties = [], change = (_index, data) => data) {
  const names = Array.from({ length: ACROSS * DOWN }, (_, i) => join(folder, `${i}.png`));
  for (const [i, name] of names.entries()) {
    const [left, top] = [SIDE * (i % ACROSS), SIDE * Math.floor(i / ACROSS)];
    await toSharp(painted(SIDE, SIDE, 3, 'uint8', (x, y, c) => scene(left + x, top + y, c))).toFile(name);
  }
  run('heif-enc', [
    '-q',
    '80',
    '-p',
    'preset=ultrafast',
    ...options,
    '-o',
    join(folder, 'tiles.heic'),
    ...names,
  ]);
  const meta = readHeifMeta(readFileSync(join(folder, 'tiles.heic')));
  const tiles = meta.items.map(({ id }, i) => ({ id, data: change(i, Buffer.concat(meta.extents.get(id))) }));
  const grid = {
    id: 99,
    data: Buffer.concat([Uint8Array.of(0, 0, DOWN - 1, ACROSS - 1), uint16s(WIDTH, HEIGHT)]),
  };
  const own = [
    { type: 'ispe', data: uint32s(0, WIDTH, HEIGHT) },
    ...properties.map(([type, ...bytes]) => ({ type, data: Buffer.from(bytes) })),
  ];
  const links = own.map((_, i) => ({ index: meta.properties.length + 1 + i, essential: false }));
  const items = [...tiles, grid];
  const entries = items.map(({ id }) =>
    writeFullBox('infe', 2, 0, uint16s(id, 0), latin1(id === grid.id ? 'grid\0' : 'hvc1\0')),
  );
  const opening = writeBox('ftyp', latin1('heic\0\0\0\0mif1heic'));
  return Buffer.concat([
    opening,
    writeBox('mdat', ...items.map(({ data }) => data)),
    writeFullBox(
      'meta',
      0,
      0,
      rewritten(meta.boxes.find(({ type }) => type === 'hdlr')),
      writeFullBox('pitm', 0, 0, uint16s(grid.id)),
      writeLocations(items, opening.length + 8),
      writeFullBox('iinf', 0, 0, uint16s(items.length), ...entries),
      writeFullBox(
        'iref',
        0,
        0,
        writeBox('dimg', uint16s(grid.id, tiles.length, ...tiles.map(({ id }) => id))),
      ),
      writeProperties({
        ...meta,
        properties: [...meta.properties, ...own],
        associations: new Map(meta.associations).set(grid.id, links),
      }),
    ),
  ]);
}

async function made(file, query) {
  const { result, path } = await runTransform(file, `c=png&${query}`);
  return { path, bytes: Buffer.from(result.bytes), ...(await decoded(Buffer.from(result.bytes))) };
}

/** `preshrink=false` has libheif put the picture together. */
async function expectAsLibheif(file, query, path = 'planes-to-rgb') {
  const [ours, theirs] = [await made(file, query), await made(file, `${query}&preshrink=false`)];
  expect([ours.path, theirs.path, ours.width, ours.height]).toEqual([
    path,
    'frames',
    theirs.width,
    theirs.height,
  ]);
  expect(psnr(ours.data, theirs.data), query).toBeGreaterThan(42);
}

describe('a HEIC of tiles', () => {
  const service = useService({ TRUESIZE_WORKERS: '2' });

  it.each([
    [[]],
    [[['irot', 1]]],
    [[['irot', 2]]],
    [[['irot', 3]]],
    [[['imir', 0]]],
    [
      [
        ['irot', 1],
        ['imir', 1],
      ],
    ],
  ])('with the turns %j looks as libheif has it', async (properties) => {
    const file = await gridOf([], properties);
    for (const query of ['w=150', '', 'crop=131,129,150,120&w=70']) await expectAsLibheif(file, query);
  });

  const codes = (matrix, fullRange) => [
    'colr',
    ...latin1('nclx'),
    ...uint16s(1, 13, matrix),
    128 * fullRange,
  ];

  it.each([
    ['narrow levels', [], [codes(6, false)], 'planes-to-rgb'],
    ["Rec. 709's matrix", [], [codes(1, true)], 'frames'],
    ['full chroma', ['-p', 'chroma=444'], [], 'frames'],
  ])('with %s looks as libheif has it', async (_, options, properties, path) => {
    await expectAsLibheif(await gridOf(options, properties), 'w=150', path);
  });

  it('decodes only the tiles that a crop reads', async () => {
    const file = await gridOf([], [], (index, data) => (index === 11 ? data.fill(0, 4) : data));
    expect((await made(file, 'crop=0,0,250,200&w=100')).bytes).toEqual(
      (await made(await gridOf(), 'crop=0,0,250,200&w=100')).bytes,
    );
    await expect(made(file, 'w=100')).rejects.toMatchObject({ code: 'damaged_image' });
  });

  it('comes out the same when other threads help', async () => {
    const file = await gridOf();
    const { bytes } = await made(file, 'w=150');
    for (let round = 0; round < 12; round++) expect(await service.resize(file, 'w=150&c=png')).toEqual(bytes);
  });
});
