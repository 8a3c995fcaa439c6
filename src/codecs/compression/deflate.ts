import { uint32s } from '../../bytes/big-endian.ts';
import { COUNTS, type Put, startBlock } from './block-codes.ts';
import { HISTORY_BYTES, OVERRUN, openArena } from './loops.ts';

const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
/** Each block has a code of its own. */
const BLOCK_BYTES = { runs: 2 ** 17, matches: 2 ** 19 };
const LONGEST_HEADER = 600;
/** A match takes this many bytes in the loops' list, and stands for at least three. */
const LISTED_BYTES = 8;

/** A search for repeats in rows that each have one byte before their pixels. */
export interface Search {
  readonly pixelBytes: number;
  readonly rowBytes: number;
  /** The most earlier places that a pixel is compared with. */
  readonly tries: number;
}

/**
 * Makes a zlib stream (RFC 1950) of data that is not empty. Without a search its only matches are runs of one byte, and
 * it is as small as what zlib makes with `Z_RLE`, in a fifth of the time.
 */
export function deflate(data: Uint8Array, search?: Search): Buffer {
  const arena = openArena();
  const room = Math.min(data.length, BLOCK_BYTES[search ? 'matches' : 'runs']);
  const block = arena.allocate(HISTORY_BYTES + room + OVERRUN) + HISTORY_BYTES;
  const list = arena.allocate(search ? LISTED_BYTES * Math.ceil(room / 3) : 0);
  const output = arena.allocate(2 * room + LONGEST_HEADER);
  const [countsAt, codesAt] = [4, 8].map((size) => arena.allocate(size * COUNTS));
  const { bytes, loops } = arena;
  const counts = new Uint32Array(bytes.buffer, countsAt, COUNTS);
  const codes = new Uint32Array(bytes.buffer, codesAt, 2 * COUNTS);
  const parts: Uint8Array[] = [ZLIB_HEADER];
  let [checksum, to] = [1, output];
  const put: Put = (bits, length) => {
    to = loops.putBits(bits, length, to);
  };
  loops.startDeflating();
  if (search) loops.startMatching(search.pixelBytes, search.rowBytes, search.tries);
  for (let start = 0; start < data.length; start += room, to = output) {
    const history = search ? Math.min(start, HISTORY_BYTES) : 0;
    const end = block + Math.min(room, data.length - start);
    const isLast = start + room >= data.length;
    bytes.set(data.subarray(start - history, start + room), block - history);
    checksum = loops.adler32(block, end, checksum);
    counts.fill(0);
    const listEnd = search && loops.findMatches(block - history, block, end, start, countsAt, list);
    if (!listEnd) loops.countRuns(block, end, countsAt);
    const ending = startBlock(put, counts, codes, { isLast, runs: !search });
    to = listEnd
      ? loops.writeMatches(block, end, list, listEnd, codesAt, to)
      : loops.writeRuns(block, end, codesAt, to);
    put(...ending);
    parts.push(bytes.slice(output, isLast ? loops.finishDeflating(to) : to));
  }
  return Buffer.concat([...parts, uint32s(checksum >>> 0)]);
}
