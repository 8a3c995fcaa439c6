import { chunkBytes, type Expander, planeBytes } from './chunk.ts';
import { bytesIn, readerOf } from './header.ts';
import { expandHuffman } from './huffman.ts';

/** Undoes one step of the Haar wavelet on two words. */
type Unpair = (words: Uint16Array, low: number, high: number) => void;

const unpairSmall: Unpair = (words, low, high) => {
  const difference = (words[high] << 16) >> 16;
  const first = words[low] + (difference & 1) + (difference >> 1);
  words[low] = first;
  words[high] = first - difference;
};

/** For words of over 14 bits, whose sums must wrap. */
const unpairWrapped: Unpair = (words, low, high) => {
  const difference = words[high];
  const second = words[low] - (difference >> 1);
  words[low] = second + difference - 0x8000;
  words[high] = second;
};

/** `step` words lie between a sample's and the next one's. */
function undoWavelet(words: Uint16Array, width: number, height: number, step: number, unpair: Unpair): void {
  for (let span = 2 ** Math.floor(Math.log2(Math.min(width, height))); span >= 2; span /= 2) {
    const half = span / 2;
    const [right, below] = [half * step, half * width * step];
    for (let y = 0; y + half <= height; y += span) {
      for (let x = 0; x + half <= width; x += span) {
        const at = (y * width + x) * step;
        const isWide = x + span <= width;
        const isTall = y + span <= height;
        if (isTall) unpair(words, at, at + below);
        if (isTall && isWide) unpair(words, at + right, at + right + below);
        if (isWide) unpair(words, at, at + right);
        if (isTall && isWide) unpair(words, at + below, at + below + right);
      }
    }
  }
}

/** PIZ replaces each word by its rank among those that the chunk uses, then applies a wavelet and a Huffman code. */
export const expandPiz: Expander = (data, chunk) => {
  const reader = readerOf(data);
  const [first, last] = [reader.u16(), reader.u16()];
  const used = reader.bytes(Math.max(0, last - first + 1));
  const values = new Uint16Array(1 << 16);
  let highest = 0;
  for (let word = Math.max(1, 8 * first); word < 8 * (last + 1) && word < values.length; word++)
    if (used[(word >> 3) - first] & (1 << (word & 7))) values[++highest] = word;

  const all = expandHuffman(reader.bytes(reader.u32()), chunkBytes(chunk) / 2);
  let start = 0;
  return chunk.planes.map((plane) => {
    const words = all.slice(start, start + planeBytes(plane) / 2);
    start += words.length;
    const step = bytesIn(plane.channel) / 2;
    for (let k = 0; k < step; k++)
      undoWavelet(
        words.subarray(k),
        plane.width,
        plane.height,
        step,
        highest < 1 << 14 ? unpairSmall : unpairWrapped,
      );
    for (let i = 0; i < words.length; i++) words[i] = values[words[i]];
    return new Uint8Array(words.buffer);
  });
};
