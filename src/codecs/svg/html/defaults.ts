import type { Element } from '@xmldom/xmldom';
import { type Declaration, parseDeclarations } from '../css/cascade.ts';

const heading = (size: number, margin: number) =>
  `display:block;font-weight:bold;font-size:${size}em;margin:${margin}em 0`;

/** What HTML's own style sheet says of the elements that labels use. */
const STYLES = new Map(
  Object.entries({
    'html div section article header footer main nav figure dl dt': 'display:block',
    body: 'display:block;margin:8px',
    p: 'display:block;margin:1em 0',
    center: 'display:block;text-align:center',
    blockquote: 'display:block;margin:1em 40px',
    pre: 'display:block;margin:1em 0;white-space:pre;font-family:monospace',
    hr: 'display:block;margin:.5em 0;border-top:1px solid gray',
    'ul ol': 'display:block;margin:1em 0;padding-left:40px',
    li: 'display:list-item',
    table: 'display:table',
    'thead tbody tfoot caption': 'display:block',
    tr: 'display:table-row',
    td: 'display:table-cell;vertical-align:middle;padding:1px',
    th: 'display:table-cell;vertical-align:middle;padding:1px;font-weight:bold;text-align:center',
    h1: heading(2, 0.67),
    h2: heading(1.5, 0.83),
    h3: heading(1.17, 1),
    h4: heading(1, 1.33),
    h5: heading(0.83, 1.67),
    h6: heading(0.67, 2.33),
    'b strong': 'font-weight:bolder',
    'i em cite var': 'font-style:italic',
    'u ins': 'text-decoration:underline',
    's strike del': 'text-decoration:line-through',
    'code tt kbd samp': 'font-family:monospace',
    small: 'font-size:smaller',
    big: 'font-size:larger',
    sub: 'font-size:smaller;vertical-align:sub',
    sup: 'font-size:smaller;vertical-align:super',
    mark: 'background-color:yellow;color:black',
    'head title script template colgroup': 'display:none',
  }).flatMap(([names, style]) => names.split(' ').map((name) => [name, parseDeclarations(style)])),
);

const FONT_SIZES = [10, 13, 16, 18, 24, 32, 48];

/** The declarations that an element's name and its older attributes stand for. */
export function defaultStyleOf(element: Element): Declaration[] {
  const name = `${element.localName}`;
  const said = (attribute: string) => element.getAttribute(attribute) || undefined;
  const isLink = name === 'a' && said('href');
  const size = name === 'font' && FONT_SIZES[Number(said('size')) - 1];
  const hints = {
    color: isLink ? '#00e' : said('color'),
    'text-decoration': isLink ? 'underline' : undefined,
    'font-family': said('face'),
    'font-size': size ? `${size}px` : undefined,
    'text-align': said('align'),
    'background-color': said('bgcolor'),
    direction: said('dir'),
    width: said('width'),
  };
  return [
    ...(STYLES.get(name) ?? []),
    ...Object.entries(hints).flatMap(([property, value]) =>
      value ? { property, value, important: false } : [],
    ),
  ];
}
