import { GROUP_NAMES, type Tags, type TagValue } from './values.ts';

/** The group for the facts that stand at the top of the JSON. */
const IMAGE_GROUP = 'image';

const SHORT_ESCAPES: Record<string, string | undefined> = {
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

/** Escapes, as JSON does, whatever could end a line or control a terminal. */
const oneLine = (text: string): string =>
  text.replace(
    /[\\\p{Cc}\u2028\u2029]/gu,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const isNested = (value: TagValue): value is Tags | readonly TagValue[] =>
  typeof value === 'object' && value !== null;

/** A structure's name is repeated on the line of each of its fields. */
const MAX_NAME_LENGTH = 64;

/** A language can be any text, and must not pass for the end of a name. */
const safeName = (name: string): string => name.slice(0, MAX_NAME_LENGTH).replace(/[^\p{L}\p{N}_-]/gu, '_');

function linesOf(path: string, value: TagValue): string[] {
  if (!isNested(value)) return [`${path}: ${oneLine(String(value))}`];
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([name, part]) => linesOf(`${path}.${safeName(name)}`, part));
  if (value.some(isNested)) return value.flatMap((item, i) => linesOf(`${path}.${i + 1}`, item));
  return linesOf(path, value.map(String).join(', '));
}

/** Gives one `Group.Tag: value` line for each tag. A structure's fields and a list's items are added to the name. */
export function descriptionAsText(description: object): string {
  const lines = Object.entries(description).flatMap(([name, value]) =>
    value === undefined
      ? []
      : linesOf(GROUP_NAMES.some((group) => group === name) ? name : `${IMAGE_GROUP}.${name}`, value),
  );
  return `${lines.join('\n')}\n`;
}
