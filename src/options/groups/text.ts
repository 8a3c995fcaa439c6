import { invalidParameter } from '../../base/errors.ts';
import { colour } from '../colour.ts';
import { extent, length } from '../length.ts';
import type { Parameters } from '../parameter.ts';
import { side } from '../position.ts';
import { text, type Value } from '../value.ts';

/** In code points. Percent-encoded, this many still fit in a URL. */
const MOST_CHARACTERS = 1000;

const caption: Value<string, string | number> = {
  expects: `plain text of up to ${MOST_CHARACTERS} characters`,
  schema: { type: 'string' },
  parse(typed) {
    // A code point is at most two units, so a huge text is refused without being taken apart.
    if (typed.length <= 2 * MOST_CHARACTERS && [...typed].length <= MOST_CHARACTERS) return typed;
    throw invalidParameter(`text is too long: the limit is ${MOST_CHARACTERS} characters.`);
  },
};

const LONGEST_FAMILY = 200;

const family: Value<string, string> = {
  ...text(`the name of a font family, of up to ${LONGEST_FAMILY} characters`),
  parse: (typed) => (typed.length <= LONGEST_FAMILY ? typed : undefined),
};

export const TEXT_PARAMETERS = {
  text: {
    summary: `A caption of up to ${MOST_CHARACTERS} characters, drawn as typed over the picture and its overlay. It wraps, and then shrinks, to stay inside.`,
    value: caption,
  },
  textSize: {
    summary:
      "The font's size before any shrinking, in pixels or as a percentage of the width. By default it is 5%, and at least 12 pixels.",
    value: extent('5%'),
  },
  textColor: {
    aliases: ['textColour'],
    summary: "The letters' colour. By default it is white, or black on a light `textBackground`.",
    value: colour,
  },
  textBackground: {
    summary:
      'The colour of a box behind the text, or `transparent` for none. By default it is see-through black, or white behind dark letters.',
    value: colour,
  },
  textAt: {
    summary: 'Where the text goes. Its lines are aligned to that side.',
    value: side,
    default: 'bottom',
  },
  textMargin: {
    summary: "The least distance from the text's box to any side of the picture.",
    value: length('3%'),
    default: '3%',
  },
  textFont: {
    summary:
      'A font family that the server has, which `Bold` or `Italic` may follow, or `serif` or `monospace`. By default it is the built-in Noto Sans.',
    value: family,
  },
} as const satisfies Parameters;
