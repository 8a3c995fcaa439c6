import { describe, expect, it } from 'vitest';
import { profileForCicp } from '../../src/colour/cicp-profile.ts';

function tag(profile, name) {
  const bytes = Buffer.from(profile);
  return bytes.subarray(bytes.readUInt32BE(bytes.indexOf(name, 128) + 4) + 8);
}

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe('a profile for colour code points', () => {
  it.each([
    [1, 13],
    [2, 2],
    [1, 1],
    [200, 200],
  ])('is not needed for %i and %i', (primaries, transfer) => {
    expect(profileForCicp(primaries, transfer)).toBeUndefined();
  });

  // The published colourants of Apple's Display P3 profile, and of the ICC's sRGB one.
  it.each([
    [12, [0.5151, 0.2412, -0.0011, 0.292, 0.6922, 0.0419, 0.1571, 0.0666, 0.7841]],
    [1, [0.4361, 0.2225, 0.0139, 0.3851, 0.7169, 0.0971, 0.1431, 0.0606, 0.7141]],
  ])('has the colourants of primaries %i', (primaries, expected) => {
    const profile = profileForCicp(primaries, 8);
    const xyz = ['rXYZ', 'gXYZ', 'bXYZ'].flatMap((name) =>
      [0, 4, 8].map((at) => tag(profile, name).readInt32BE(at) / 65536),
    );
    expect(xyz).toEqual(near(expected, 3));
  });

  // BT.2408 puts an 18% grey card at 26 nits, which is 38% in both signals, and diffuse white at 203 nits.
  it.each([
    [16, 0.58],
    [18, 0.75],
  ])('keeps mid-grey and leaves room above white for transfer %i', (transfer, white) => {
    const curve = tag(profileForCicp(9, transfer), 'rTRC');
    const light = (signal) => curve.readUInt16BE(4 + 2 * Math.round(signal * 1023)) / 65535;
    expect([0, 0.38, white].map(light)).toEqual(near([0, 26 / 203, 0.75], 2));
    expect(light(1)).toBeGreaterThan(0.94);
  });
});
