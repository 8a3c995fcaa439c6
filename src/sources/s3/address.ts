export interface Addressing {
  readonly region: string;
  /** Absent for Amazon's own. */
  readonly endpoint?: URL;
  readonly addressing?: 'path' | 'virtual';
}

export const amazonUrl = (service: string, region: string): URL =>
  new URL(`https://${service}.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`);

/** The bucket's address, with no slash at its end. */
export function bucketUrl(bucket: string, { region, endpoint, addressing }: Addressing): string {
  const { protocol, host, pathname } = endpoint ?? amazonUrl('s3', region);
  const base = `${host}${pathname.replace(/\/$/, '')}`;
  // Other stores rarely have a host name for each bucket, and Amazon's certificate covers no name with a dot.
  const style = addressing ?? (endpoint || !/^[a-z\d-]+$/.test(bucket) ? 'path' : 'virtual');
  return style === 'path' ? `${protocol}//${base}/${bucket}` : `${protocol}//${bucket}.${base}`;
}

/** The path and query of an address as they are written. `URL` would drop the dot from a key such as `a/./b`. */
export const targetOf = (address: string): string => address.replace(/^[a-z]+:\/\/[^/?]*\/?/i, '/');
