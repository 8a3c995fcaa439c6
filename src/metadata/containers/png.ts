import { deflateSync } from 'node:zlib';
import { bytesOf } from '../../base/raster.ts';
import { latin1 } from '../../bytes/big-endian.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { PNG_SIGNATURE, type PngChunk, pngChunks, writePngChunk } from '../../containers/png-chunks.ts';
import type { BlockName, Embedded, MetadataBlocks } from '../blocks.ts';
import { collectBlocks, inflateBlock, withoutExifPrefix } from '../collect.ts';
import { withAdobeRgb } from '../exif/adobe-rgb.ts';
import {
  blocksFromResources,
  readResources,
  resourcesFromBlocks,
  writeResources,
} from '../photoshop-resources.ts';
import { COLOUR_CHUNKS, codePointsOf, profileOfChunks } from './png-colour.ts';

const XMP_KEYWORD = 'XML:com.adobe.xmp';
const MAX_KEYWORD_LENGTH = 79;
const TEXT_CHUNKS = ['tEXt', 'zTXt', 'iTXt'];

/** ImageMagick's way to store a block, from before PNG had chunks for them; for IPTC it is still the only one. */
const RAW_PROFILE = 'Raw profile type ';

function keywordOf({ data }: PngChunk): string {
  return bytesOf(data)
    .toString('latin1', 0, MAX_KEYWORD_LENGTH + 1)
    .split('\0')[0];
}

/** What follows the keyword in a text chunk or an iCCP chunk, inflated if need be. */
function contentOf(chunk: PngChunk): Buffer {
  const rest = bytesOf(chunk.data).subarray(keywordOf(chunk).length + 1);
  if (chunk.type === 'tEXt') return rest;
  if (chunk.type !== 'iTXt') return inflateBlock(rest.subarray(1));
  // The compression flag and method, then a language and a translated keyword that each end in a zero.
  const text = rest.subarray(rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1);
  return rest[0] === 0 ? text : inflateBlock(text);
}

/** A name, a length, then lines of hex. The length is wrong in real files, so it is not used. */
function decodeRawProfile(text: Buffer): Buffer | undefined {
  const header = /^\n?[^\n]*\n *\d+\n/.exec(text.toString('latin1', 0, 128));
  if (!header) return undefined;
  const digits = text.subarray(header[0].length).filter((byte) => byte > 0x20);
  return Buffer.from(bytesOf(digits).toString('latin1'), 'hex');
}

function encodeRawProfile(name: string, block: Buffer): Buffer {
  const lines = block.toString('hex').replace(/.{1,72}/g, '$&\n');
  return latin1(`\n${name}\n${String(block.length).padStart(8)}\n${lines}`);
}

const asIs = (block: Uint8Array) => block;

const iptcOf = (block: Uint8Array) =>
  hasText(block, 0, '8BIM') ? (blocksFromResources(readResources(block)).iptc ?? new Uint8Array()) : block;

const RAW_PROFILES = new Map<string, [BlockName, (block: Uint8Array) => Uint8Array | undefined]>([
  ['exif', ['exif', withoutExifPrefix]],
  ['app1', ['exif', withoutExifPrefix]],
  ['xmp', ['xmp', asIs]],
  ['iptc', ['iptc', iptcOf]],
  ['8bim', ['iptc', iptcOf]],
  ['icc', ['icc', asIs]],
  ['icm', ['icc', asIs]],
]);

/** Only this many raw profiles are inflated, since there are no more kinds of them. */
const MAX_RAW_PROFILES = RAW_PROFILES.size;

export function extractFromPng(chunks: readonly PngChunk[]): MetadataBlocks {
  const implied = profileOfChunks(chunks);
  const blocks = collectBlocks((offer) => {
    const rawProfiles: PngChunk[] = [];
    for (const chunk of chunks) {
      const keyword = TEXT_CHUNKS.includes(chunk.type) ? keywordOf(chunk) : '';
      if (chunk.type === 'eXIf' || chunk.type === 'exIf') offer('exif', () => withoutExifPrefix(chunk.data));
      else if (chunk.type === 'iCCP') offer('icc', () => contentOf(chunk));
      else if (keyword === XMP_KEYWORD) offer('xmp', () => contentOf(chunk));
      else if (keyword.startsWith(RAW_PROFILE) && rawProfiles.length < MAX_RAW_PROFILES)
        rawProfiles.push(chunk);
    }
    // Raw profiles come second, because an editor that adds a standard chunk leaves the old raw profile as it was.
    for (const chunk of rawProfiles) {
      const kind = RAW_PROFILES.get(keywordOf(chunk).slice(RAW_PROFILE.length).toLowerCase());
      if (!kind) continue;
      offer(kind[0], () => {
        const block = decodeRawProfile(contentOf(chunk));
        return block && kind[1](block);
      });
    }
    if (implied) offer('icc', () => implied);
  });
  if (codePointsOf(chunks)) return { ...blocks, icc: implied };
  return chunks.some(({ type }) => COLOUR_CHUNKS.includes(type)) ? blocks : withAdobeRgb(blocks);
}

const compressedChunk = (type: string, keyword: string, content: Uint8Array): Buffer =>
  writePngChunk(type, Buffer.concat([latin1(`${keyword}\0\0`), deflateSync(content)]));

function metadataChunks({ icc, exif, xmp, iptc }: MetadataBlocks): Buffer[] {
  const resources = iptc && writeResources(resourcesFromBlocks({ iptc }));
  return [
    icc && compressedChunk('iCCP', 'ICC profile', icc),
    exif && writePngChunk('eXIf', exif),
    xmp && writePngChunk('iTXt', Buffer.concat([latin1(`${XMP_KEYWORD}\0\0\0\0\0`), xmp])),
    resources && compressedChunk('zTXt', `${RAW_PROFILE}iptc`, encodeRawProfile('iptc', resources)),
  ].filter((chunk) => chunk !== undefined);
}

/** The new chunks follow the header, since a profile must precede the palette and many readers stop at the pixels. */
export function embedInPng(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const replaced = [...(blocks.exif ? ['eXIf'] : []), ...(blocks.icc ? COLOUR_CHUNKS : [])];
  const [header, ...rest] = pngChunks(file).flatMap(({ type, offset }, i, all) =>
    replaced.includes(type) ? [] : [file.subarray(offset, all[i + 1]?.offset)],
  );
  return {
    bytes: Buffer.concat([latin1(PNG_SIGNATURE), header, ...metadataChunks(blocks), ...rest]),
    dropped: [],
  };
}
