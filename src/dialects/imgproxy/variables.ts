import { integer } from '../../options/value.ts';
import { definitions, list, type Variables } from '../../options/variable.ts';
import { parseImgproxyPreset } from './translate.ts';

/** `Buffer.from` would stop at the first wrong digit, and leave a weaker key. */
const hexKeys = list('hex strings', '736563726574', (digits) =>
  /^([\da-f]{2})+$/i.test(digits) ? Buffer.from(digits, 'hex') : undefined,
);

export const IMGPROXY_VARIABLES = {
  IMGPROXY_KEY: {
    summary: 'Keys for the signatures of `/imgproxy` URLs.',
    value: hexKeys,
    secret: true,
    guard: [],
  },
  IMGPROXY_SALT: { summary: 'One salt for each of those keys.', value: hexKeys, secret: true, guard: [] },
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

/** Variables of imgproxy that restrict what callers can do, or that bring in others that may. */
export const UNHONOURED_GUARDS = [
  { names: /_ENV_(LOCAL|AWS|GCP)_/, remedy: 'Set the variables that it would load directly.' },
  { names: /_(KEY|SALT)_PATH$/, remedy: 'Set IMGPROXY_KEY and IMGPROXY_SALT.' },
  { names: /_(GCS|ABS|SWIFT)_(ALLOWED|DENIED)_BUCKETS$/, remedy: 'truesize does not read that store.' },
  { names: /_SOURCE_URL_ENCRYPTION_KEY$/, remedy: 'Sources cannot be encrypted: sign their URLs.' },
];
