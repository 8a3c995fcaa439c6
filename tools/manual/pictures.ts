/** Rewrites the pictures that show what parameters do. Each is made by the query in its caption. */
import { writeFileSync } from 'node:fs';
import sharp from 'sharp';
import type { Size } from '../../src/base/raster.ts';
import { transform } from '../../src/index.ts';
import { tilePath } from '../../src/pipeline/tiles/files.ts';
import { tilesAcross } from '../../src/pipeline/tiles/pyramid.ts';
import { DARK_SKIN, drawPeople } from './people.ts';
import { traceSphere } from './scene.ts';

type Cell = { readonly bytes: Buffer; readonly caption: string } | undefined;

const [GAP, CAPTION] = [12, 26];

const GPANO = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" GPano:ProjectionType="equirectangular"/></rdf:RDF></x:xmpmeta>`;

const LOGO = Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 56 24">
<rect width="56" height="24" rx="12" fill="white"/><circle cx="13" cy="12" r="8" fill="teal"/><path d="M25 19l8-14 8 14z" fill="#f80"/>
<rect x="42" y="7" width="7" height="12" fill="#223"/></svg>`);

/** A query that says where an overlay goes gets the logo. */
async function made(source: Buffer, query: string): Promise<Buffer> {
  const parameters = Object.fromEntries(new URLSearchParams(`${query}&c=png`));
  return (await transform(source, parameters, { extras: parameters.overlayAt ? { overlay: LOGO } : {} }))
    .bytes;
}

/** `unsaid` only makes the picture fit the page. */
const cells = (source: Buffer, queries: readonly string[], unsaid = ''): Promise<Cell[]> =>
  Promise.all(
    queries.map(async (query) =>
      query === '-'
        ? undefined
        : { bytes: await made(source, `${query}&${unsaid}`), caption: query || 'the source' },
    ),
  );

const svg = ({ width, height }: Size, content: string) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans Mono" font-size="12" text-anchor="middle">${content}</svg>`,
  );

async function writeSheet(name: string, all: readonly Cell[], columns: number): Promise<void> {
  const sized = await Promise.all(
    all.map(async (cell) => cell && { ...cell, ...(await sharp(cell.bytes).metadata()) }),
  );
  const [width, height] = (['width', 'height'] as const).map((side) =>
    Math.max(...sized.map((cell) => cell?.[side] ?? 0)),
  );
  const layers = sized.flatMap((cell, i) => {
    if (!cell) return [];
    const [left, top] = [
      GAP + (i % columns) * (width + GAP),
      GAP + Math.floor(i / columns) * (height + CAPTION),
    ];
    const caption = `<text x="50%" y="16">${cell.caption.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;
    return [
      {
        input: cell.bytes,
        left: left + ((width - cell.width) >> 1),
        top: top + ((height - cell.height) >> 1),
      },
      {
        input: svg({ width: width + GAP, height: CAPTION }, caption),
        left: left - GAP / 2,
        top: top + height,
      },
    ];
  });
  const size = {
    width: GAP + columns * (width + GAP),
    height: GAP + Math.ceil(all.length / columns) * (height + CAPTION),
  };
  const sheet = sharp({ create: { ...size, channels: 3, background: '#f2f4f5' } }).composite(layers);
  const file = name.endsWith('.png')
    ? sheet.png({ compressionLevel: 9 })
    : sheet.jpeg({ quality: 85, mozjpeg: true, chromaSubsampling: '4:4:4' });
  writeFileSync(new URL(`../../docs/images/${name}`, import.meta.url), await file.toBuffer());
}

async function tiledFace(face: Buffer, side: number, level: number): Promise<Cell> {
  const [across, step] = [tilesAcross(level), side / tilesAcross(level)];
  const marks = Array.from({ length: across ** 2 }, (_, i) => {
    const [row, column] = [Math.floor(i / across), i % across];
    return `<g transform="translate(${column * step} ${row * step})"><rect width="${step}" height="${step}" fill="none" stroke="white"/>
      <rect x="1" y="1" width="50" height="16" fill="white"/><text x="26" y="13">${tilePath({ level, face: 'front', row, column })}</text></g>`;
  });
  const input = svg({ width: side, height: side }, marks.join(''));
  return { bytes: await sharp(face).composite([{ input }]).toBuffer(), caption: `level ${level}` };
}

const { data, ...raw } = traceSphere(4096);
const sphere = await sharp(data, { raw }).withXmp(GPANO).png({ compressionLevel: 1 }).toBuffer();
const photo = await made(sphere, 'view=0,-4,75&w=720&h=480');
const [small, tilted, front] = await Promise.all([
  made(photo, 'w=198'),
  made(sphere, 'recenter=0,20,15'),
  made(sphere, 'face=front&w=272'),
]);
const bordered = await made(photo, 'w=150&padding=16,24&bg=white');
const portrait = await drawPeople({ width: 600, height: 900 }, [
  { x: 230, y: 190, head: 170, skin: DARK_SKIN },
]);

const SHEETS: Record<string, [cells: Cell[], columns: number]> = {
  'overview.jpg': [
    [
      ...(await cells(photo, ['w=270', 'w=180&h=180&fit=cover'])),
      ...(await cells(sphere, ['view=110,-20,110'], 'w=270&h=180')),
    ],
    3,
  ],
  'fits.jpg': [
    await cells(
      photo,
      ['fill', 'inside', 'outside', 'cover', 'cover&position=left', 'contain&bg=black'].map(
        (fit) => `fit=${fit}`,
      ),
      'w=170&h=170',
    ),
    3,
  ],
  'framing.jpg': [
    [
      ...(await cells(small, ['crop=25%,10%,50%,80%', 'ratio=21:9'])),
      ...(await cells(bordered, ['', 'trim&padding=4&bg=teal'])),
    ],
    4,
  ],
  'portraits.jpg': [
    [
      ...(await cells(portrait, [''], 'h=130')),
      ...(await cells(portrait, ['position=center', 'position=face'], 'w=198&h=130&fit=cover')),
      ...(await cells(portrait, ['position=face&faceZoom=1'], 'w=130&h=130&fit=cover')),
    ],
    4,
  ],
  'logos.jpg': [
    [
      ...(await cells(photo, ['w=160', 'w=272'], 'overlayAt=bottom-right&overlayWidth=25%&overlayMargin=4%')),
      ...(await cells(
        photo,
        ['overlayAt=tile'],
        'w=272&overlayWidth=15%&overlayMargin=6%&overlayOpacity=0.5',
      )),
    ],
    3,
  ],
  'captions.jpg': [
    [
      ...(await cells(photo, ['text=Fish <b>and</b> chips'], 'w=272')),
      ...(await cells(
        photo,
        ['textAt=top-left&textSize=8%'],
        'w=272&text=Καλημέρα%0AПривет%0Aمرحبا بالعالم%0Aनमस्ते दुनिया',
      )),
      ...(await cells(
        photo,
        ['textSize=50%&textBackground=gold'],
        'w=272&text=It wraps, and then it shrinks to stay inside',
      )),
    ],
    3,
  ],
  'corners.jpg': [
    await cells(
      small,
      ['radius=8%', 'radius=max', 'ratio=1:1&radius=max', 'padding=4%&bg=teal&radius=12'],
      'h=120',
    ),
    4,
  ],
  'turning.jpg': [
    await cells(small, ['rotate=90', 'flip=h', 'angle=15', 'angle=15&corners=mirror'], 'w=165'),
    4,
  ],
  'tones.jpg': [
    await cells(small, [
      '',
      'contrast=50',
      'gamma=0.5',
      'saturation=-70',
      'invert',
      'blur=2',
      'sharpen=2',
      'pixelate=11',
    ]),
    4,
  ],
  'palettes.png': [
    await cells(small, ['threshold=128', 'bits=1&dither=fs', 'colors=8', 'colors=8&dither=bayer8']),
    4,
  ],
  'sphere.jpg': [await cells(sphere, [''], 'w=840&p=hwvp'), 1],
  'views.jpg': [
    await cells(sphere, ['view=0,0,60', 'view=40,10,90', 'view=180,-30,130', 'view=0,0,60,20'], 'w=200'),
    4,
  ],
  'faces.jpg': [
    await cells(
      sphere,
      '- up - - left front right back - down'
        .split(' ')
        .map((face) => (face === '-' ? face : `face=${face}`)),
      'w=160',
    ),
    4,
  ],
  'levelling.jpg': [await cells(tilted, ['', 'level', 'level&recenter=90,0,0'], 'w=272'), 3],
  'tiles.jpg': [await Promise.all([1, 2, 3].map((level) => tiledFace(front, 272, level))), 3],
};

for (const [name, [all, columns]] of Object.entries(SHEETS)) await writeSheet(name, all, columns);
