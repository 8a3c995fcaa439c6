import { describe, expect, it } from 'vitest';
import { isPublicAddress } from '../../src/sources/address-guard.ts';
import { isAllowedHost, parseHostPattern } from '../../src/sources/allowed-hosts.ts';

// These only call the classifier. Nothing here opens a connection.

describe('the address classifier', () => {
  it.each(
    `0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 127.0.0.1 127.255.0.9 169.254.169.254 172.16.0.1 172.31.255.255 192.0.0.8
     192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:127.0.0.1
     ::ffff:a9fe:a9fe 64:ff9b::10.0.0.1 64:ff9b:1::1 2001::1 2001:db8::1 2002:7f00:1:: fc00::1 fd00:ec2::254 fe80::1
     fe80::1%eth0 fec0::1 ff02::1 4000::1 nonsense`.split(/\s+/),
  )("refuses %s, as IANA's special-purpose registries do", (address) => {
    expect(isPublicAddress(address)).toBe(false);
  });

  it.each(['1.1.1.1', '100.128.0.1', '172.32.0.1', '::ffff:8.8.8.8', '64:ff9b::8.8.8.8', '2606:4700::1111'])(
    'allows %s',
    (address) => {
      expect(isPublicAddress(address)).toBe(true);
    },
  );
});

describe('the host list', () => {
  const patterns = ['Example.com', '*.example.org', 'example.net:8080', 'bücher.example'].map(
    parseHostPattern,
  );

  it.each([
    ['https://EXAMPLE.com./a', true],
    ['http://example.com:81/', true],
    ['http://a.b.example.org/', true],
    ['http://example.net:8080/', true],
    ['http://xn--bcher-kva.example/', true],
    ['http://example.net/', false],
    ['http://example.org/', false],
    ['http://badexample.org/', false],
    ['http://www.example.com/', false],
    ['http://example.com.evil.example/', false],
    ['http://example.com@evil.example/', false],
  ])('takes %s as %s', (url, allowed) => {
    expect(isAllowedHost(patterns, new URL(url))).toBe(allowed);
  });
});
