import { FACE_NAMES } from '../../options/view.ts';
import { faceSizeOf, type Pyramid, type TilePlace, tileSizeOf, tilesAcross } from './pyramid.ts';

// The files of a pyramid, which have the same names in the service and in a folder.

/** A face goes by its first letter, as the viewers have it. */
const pathOf = (level: unknown, face: string, row: unknown, column: unknown): string =>
  `${level}/${face}${row}_${column}`;

export const tilePath = ({ level, face, row, column }: TilePlace): string =>
  pathOf(level, face[0], row, column);

export function parseTilePath(
  path: string,
): { source: string; place: TilePlace; extension: string } | undefined {
  const [, source, level, letter, row, column, extension] =
    /^(.+)\/(\d{1,2})\/([frblud])(\d{1,5})_(\d{1,5})\.(\w+)$/s.exec(path) ?? [];
  const face = FACE_NAMES.find((name) => name[0] === letter);
  return (
    face && {
      source,
      extension,
      place: { level: Number(level), face, row: Number(row), column: Number(column) },
    }
  );
}

const levelsOf = ({ levels }: Pyramid): number[] => Array.from({ length: levels + 1 }, (_, level) => level);

export const placesOn = (pyramid: Pyramid, face: TilePlace['face']): TilePlace[] =>
  levelsOf(pyramid).flatMap((level) => {
    const across = tilesAcross(level);
    return Array.from({ length: across ** 2 }, (_, i) => ({
      level,
      face,
      row: Math.floor(i / across),
      column: i % across,
    }));
  });

/** Photo Sphere Viewer takes no more tiles along a face's side. */
const MOST_PHOTO_SPHERE_TILES = 16;

/** By file name. `ending` is a tile's extension, and its query. Every path is relative to the configuration's own. */
export const VIEWER_CONFIGURATIONS: Readonly<Record<string, (pyramid: Pyramid, ending: string) => object>> = {
  'pannellum.json': (pyramid, ending) => ({
    type: 'multires',
    multiRes: {
      path: pathOf('%l', '%s', '%y', '%x'),
      fallbackPath: pathOf(1, '%s', 0, 0),
      extension: ending,
      tileResolution: pyramid.tileSize,
      maxLevel: pyramid.levels,
      cubeResolution: faceSizeOf(pyramid),
    },
  }),
  'marzipano.json': (pyramid, ending) => ({
    url: `${pathOf('{z}', '{f}', '{y}', '{x}')}.${ending}`,
    faceSize: faceSizeOf(pyramid),
    levels: levelsOf(pyramid).map((level) => ({
      tileSize: tileSizeOf(pyramid, level),
      size: faceSizeOf(pyramid, level),
    })),
  }),
  'photo-sphere-viewer.json': (pyramid, ending) => ({
    url: `${pathOf('{level}', '{face}', '{row}', '{col}')}.${ending}`,
    faces: Object.fromEntries(
      FACE_NAMES.map((name) => [{ up: 'top', down: 'bottom' }[name as string] ?? name, name[0]]),
    ),
    flipTopBottom: true,
    levels: levelsOf(pyramid)
      .filter((level) => level > 0 && tilesAcross(level) <= MOST_PHOTO_SPHERE_TILES)
      .map((level) => ({ faceSize: faceSizeOf(pyramid, level), nbTiles: tilesAcross(level) })),
  }),
};
