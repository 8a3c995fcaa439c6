import { rdf } from '../../metadata/samples.ts';
import { be16, be32, bytes } from '../../support/bytes.ts';

export const withSegment = (jpeg, marker, ...data) =>
  bytes(jpeg.subarray(0, 2), 0xff, marker, be16(bytes(data).length + 2), data, jpeg.subarray(2));

export const withXmp = (jpeg, attributes) =>
  withSegment(jpeg, 0xe1, 'http://ns.adobe.com/xap/1.0/\0', rdf(`<rdf:Description ${attributes}/>`));

/** Each marks a JPEG as a gain map of two stops. */
export const GAIN_MAP_FORMS = {
  'Ultra HDR': (map) =>
    withXmp(
      map,
      'xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/" g:Version="1.0" g:GainMapMax="2" g:HDRCapacityMax="2"',
    ),
  'ISO 21496-1': (map, flags = 0x40) =>
    withSegment(
      map,
      0xe2,
      'urn:iso:std:iso:ts:21496:-1\0',
      be16(0, 0),
      flags,
      be32(0, 1, 4, 2, 0, 1, 2, 1, 1, 1, 1, 64, 1, 64),
    ),
  Apple: (map) =>
    withXmp(
      map,
      'xmlns:a="http://ns.apple.com/HDRGainMap/1.0/" a:HDRGainMapVersion="131072" a:HDRGainMapHeadroom="4"',
    ),
};
