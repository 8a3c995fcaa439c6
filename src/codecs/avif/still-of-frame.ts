import { latin1, uint16s, uint32s } from '../../bytes/big-endian.ts';
import { writeLocations } from '../../containers/heif-locations.ts';
import { writeBox, writeFullBox } from '../../containers/iso-boxes.ts';
import { ALPHA_URN, TRANSFORMS } from '../shared/heif-images.ts';
import type { Track } from './tracks.ts';

const DESCRIPTIONS = ['av1C', 'colr'];
const MAX_PROPERTIES = 8;
const ESSENTIAL = 0x80;

/** The first track is the colour. An alpha track takes its crop and its turn. */
function propertiesOf(
  { width, height, properties, isAlpha }: Track,
  _: number,
  [colour]: readonly Track[],
): Buffer[] {
  const kept = [
    ...properties.filter(({ type }) => DESCRIPTIONS.includes(type)),
    ...colour.properties.filter(({ type }) => TRANSFORMS.includes(type)),
  ].slice(0, MAX_PROPERTIES);
  return [
    writeFullBox('ispe', 0, 0, uint32s(width, height)),
    ...(isAlpha ? [writeFullBox('auxC', 0, 0, latin1(`${ALPHA_URN}\0`))] : []),
    ...kept.map(({ type, data }) => writeBox(type, data)),
  ];
}

function describeItems(tracks: readonly Track[]): Buffer[] {
  const properties = tracks.map(propertiesOf);
  let index = 0;
  const links = properties.flatMap((own, i) => [
    uint16s(i + 1),
    Uint8Array.of(own.length, ...own.map(() => ESSENTIAL | ++index)),
  ]);
  const items = tracks.map((_, i) => writeFullBox('infe', 2, 0, uint16s(i + 1, 0), latin1('av01\0')));
  return [
    writeFullBox('hdlr', 0, 0, uint32s(0), latin1('pict'), Buffer.alloc(13)),
    writeFullBox('pitm', 0, 0, uint16s(1)),
    writeFullBox('iinf', 0, 0, uint16s(tracks.length), ...items),
    ...(tracks.length > 1 ? [writeFullBox('iref', 0, 0, writeBox('auxl', uint16s(2, 1, 1)))] : []),
    writeBox(
      'iprp',
      writeBox('ipco', ...properties.flat()),
      writeFullBox('ipma', 0, 0, uint32s(tracks.length), ...links),
    ),
  ];
}

/**
 * Makes a still AVIF of one frame of a colour track and any alpha track. sharp cannot read sequences. But if all
 * samples since a key frame are given as one picture, its decoder works through them and keeps the last.
 */
export function stillOfFrame(tracks: readonly Track[], frame: number): Buffer {
  const pictures = tracks.map(({ samples }) =>
    Buffer.concat(samples.slice(samples[frame].key, frame + 1).map(({ data }) => data)),
  );
  const items = pictures.map((data, i) => ({ id: i + 1, data }));
  const head = (start: number) =>
    Buffer.concat([
      writeBox('ftyp', latin1('avif\0\0\0\0avifmif1')),
      writeFullBox('meta', 0, 0, ...describeItems(tracks), writeLocations(items, start)),
    ]);
  return Buffer.concat([head(head(0).length + writeBox('mdat').length), writeBox('mdat', ...pictures)]);
}
