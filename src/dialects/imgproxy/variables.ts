import { integer } from '../../options/value.ts';
import { definitions, list, type Variables } from '../../options/variable.ts';
import { parseImgproxyPreset } from './translate.ts';

/** `Buffer.from` would stop at the first wrong digit, and leave a weaker key. */
const hexKeys = list('hex strings', '736563726574', (digits) =>
  /^([\da-f]{2})+$/i.test(digits) ? Buffer.from(digits, 'hex') : undefined,
);

export const IMGPROXY_VARIABLES = {
  IMGPROXY_KEY: { summary: 'Keys for the signatures of `/imgproxy` URLs.', value: hexKeys, secret: true },
  IMGPROXY_SALT: { summary: 'One salt for each of those keys.', value: hexKeys, secret: true },
  IMGPROXY_SIGNATURE_SIZE: { summary: 'Bytes in such a signature.', value: integer(1, 32), default: '32' },
  IMGPROXY_PRESETS: {
    summary:
      "Presets for `/imgproxy` URLs, in imgproxy's syntax. One named `default` applies to all of them.",
    value: definitions(
      'name=options entries with commas between them',
      'thumb=rs:fill:200:200/q:70,soft=bl:2',
      /[,\n]/,
      parseImgproxyPreset,
    ),
  },
} satisfies Variables;
