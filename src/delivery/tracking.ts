/** What advertisers, mailers and social networks add to a link. A last `*` stands for any ending. */
const TRACKING = [
  ...[
    'utm_*',
    'mtm_*',
    'pk_*',
    'hsa_*',
    'gad_*',
    'vero_*',
    'oly_*',
    '_hs*',
    '__hs*',
    'mc_cid',
    'mc_eid',
    'mkt_tok',
  ],
  ...[
    'fbclid',
    'gclid',
    'gclsrc',
    'dclid',
    'gbraid',
    'wbraid',
    'msclkid',
    'twclid',
    'ttclid',
    'yclid',
    'ysclid',
  ],
  ...[
    'igshid',
    'igsh',
    'li_fat_id',
    'epik',
    'srsltid',
    'sccid',
    'rdt_cid',
    'irclickid',
    '_ga',
    '_gl',
    '_kx',
    's_kwcid',
  ],
];

/** Case does not count. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const forms = patterns.map((pattern) => pattern.replace(/[^\w*]/g, '\\$&').replace(/\*$/, '.*'));
  const matcher = new RegExp(`^(?=.)(${forms.join('|')})$`, 'is');
  return (name) => matcher.test(name);
}

export const isTracking = nameMatcher(TRACKING);
