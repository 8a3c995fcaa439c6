import { describe, expect, it } from 'vitest';
import { FontChooser } from '../../src/captions/fonts.ts';
import { fitLines } from '../../src/captions/lines.ts';
import { typeset } from '../../src/captions/typeset.ts';
import { wordsOf } from '../../src/captions/words.ts';

const NO_PADDING = { width: 0, height: 0 };

const layOut = (text, width = 1e6, height = 1e6, size = 10) =>
  fitLines([wordsOf(text, new FontChooser())], { width, height }, size, NO_PADDING);

const glyphsOf = ({ runs }) => runs.flatMap(({ glyphs }) => glyphs);
const idsOf = (text) => glyphsOf(layOut(text).lines[0]).map(({ id }) => id);

/** Each line's characters from left to right. */
const shown = (text, ...room) =>
  layOut(text, ...room).lines.map((line) =>
    [...new Set(glyphsOf(line).map(({ cluster }) => cluster))]
      .map((at) => String.fromCodePoint(text.codePointAt(at)))
      .join(''),
  );

describe('shaping', () => {
  // The orders follow from Unicode's Annex 9.
  it.each([
    ['ab \u05d0\u05d1 \u05d2\u05d3 cd', 'ab \u05d3\u05d2 \u05d1\u05d0 cd'],
    ['\u05d0\u05d1 ab cd 12 \u05d2!', '!\u05d2 ab cd 12 \u05d1\u05d0'],
    ['\u05d0 12 34', '34 12 \u05d0'],
    ['\u{1f600} \u05d0\u05d1', '\u05d1\u05d0 \u{1f600}'],
  ])('orders %j', (text, expected) => expect(shown(text)).toEqual([expected]));

  it('mirrors brackets from right to left', () => {
    const ids = idsOf('(\u05d0)');
    expect([ids[0], ids[2]]).toEqual(idsOf('()'));
  });

  it('gives an Arabic letter the form of its place in the word', () => {
    // The letter ain has no dots, so each is one glyph.
    expect(new Set([...idsOf('\u0639\u0639\u0639'), ...idsOf('\u0639')]).size).toBe(4);
  });

  it("puts Devanagari's short i before its consonant, and joins a conjunct", () => {
    expect(idsOf('\u0915\u093f')[1]).toBe(idsOf('\u0915')[0]);
    expect(idsOf('a\u0915\u093f')[2]).toBe(idsOf('\u0915')[0]);
    expect(idsOf('\u0915\u094d\u0937')).toHaveLength(1);
  });

  it('needs no font of the machine for Latin, Greek, Cyrillic, Arabic, Hebrew and Devanagari', () => {
    const caption = typeset('Tiếng Việt łódź “€5” Ἀθῆναι Їжак\tمرحبا שלום नमस्ते\ne\u0301\u2003\u200d');
    expect(caption).toMatchObject({ dependsOnHost: false, warnings: [] });
  });
});

describe('wrapping', () => {
  it('breaks at spaces and after hyphens, and not at a no-break space or a minus', () => {
    expect(shown('mmm mmm-mmm m\u00a0m -5000', 34)).toEqual(['mmm', 'mmm-', 'mmm', 'm\u00a0m', '-5000']);
  });

  it('breaks between ideographs, but not before a full stop', () => {
    expect(wordsOf('你好。世界', new FontChooser())).toHaveLength(4);
  });

  it('shrinks for a long word, and breaks only one as long as an address', () => {
    expect(shown('Internationalisation', 50)).toHaveLength(1);
    expect(layOut('Internationalisation', 50).size).toBeLessThan(10);
    expect(shown('m'.repeat(90), 100).join('')).toBe('m'.repeat(90));
    expect(layOut('m'.repeat(90), 100).size).toBe(10);
  });

  it('fills its room without leaving it, with the same lines at any scale', () => {
    const text = 'The quick brown box jumps over the lazy dog. '.repeat(9).trim();
    const { width, height, size } = layOut(text, 300, 100, 50);
    expect(Math.max((width * size) / 300, (height * size) / 100)).toBeCloseTo(1, 1);
    expect(width * size).toBeLessThanOrEqual(300);
    expect(height * size).toBeLessThanOrEqual(100);
    expect(shown(text, 2100, 700, 350)).toEqual(shown(text, 300, 100, 50));
  });
});
