import { createHash, createHmac } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Bucket, bucketUrl } from '../../src/sources/bucket.ts';
import { startOrigin } from '../support/origin.ts';

const { signal } = new AbortController();

async function bucketAt(handler, credentials?) {
  const server = await startOrigin(handler);
  const bucket = new Bucket(
    { bucket: 'b', prefix: 'p/' },
    { region: 'eu-west-1', endpoint: new URL(server.url), credentials },
  );
  onTestFinished(() => bucket.close().then(server.close));
  return { bucket, requests: server.requests };
}

describe('Bucket', () => {
  it.each([
    ['photos', {}, 'https://photos.s3.eu-west-1.amazonaws.com/'],
    ['my.photos', {}, 'https://s3.eu-west-1.amazonaws.com/my.photos/'],
    ['photos', { region: 'cn-north-1' }, 'https://photos.s3.cn-north-1.amazonaws.com.cn/'],
    [
      'photos',
      { endpoint: new URL('http://store.example:9000/s3/') },
      'http://store.example:9000/s3/photos/',
    ],
    [
      'photos',
      { endpoint: new URL('https://store.example'), addressing: 'virtual' },
      'https://photos.store.example/',
    ],
  ])('finds %s with %j at %s', (name, settings, url) => {
    expect(bucketUrl(name, { region: 'eu-west-1', ...settings })).toBe(url);
  });

  // The S3 test server does not check these signatures.
  it('signs as Signature Version 4 prescribes', async () => {
    const credentials = { accessKeyId: 'id', secretAccessKey: 'secret', sessionToken: 'token' };
    const { bucket, requests } = await bucketAt((_, response) => response.end('x'), credentials);
    await bucket.get('é a+b%20(1).png', { maxBytes: 10 }, signal);
    const [{ url, headers }] = requests;
    expect(decodeURIComponent(url)).toBe('/b/p/é a+b%20(1).png');

    const names = ['host', 'x-amz-content-sha256', 'x-amz-date', 'x-amz-security-token'];
    const lines = names.map((name) => `${name}:${headers[name]}\n`).join('');
    const path = '/b/p/%C3%A9%20a%2Bb%2520%281%29.png';
    const canonical = ['GET', path, '', lines, names.join(';'), 'UNSIGNED-PAYLOAD'].join('\n');
    const scope = [headers['x-amz-date'].slice(0, 8), 'eu-west-1', 's3', 'aws4_request'];
    const digest = createHash('sha256').update(canonical).digest('hex');
    const message = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope.join('/'), digest].join('\n');
    const mac = [...scope, message].reduce(
      (key, text) => createHmac('sha256', key).update(text).digest(),
      'AWS4secret',
    );
    expect(headers.authorization).toBe(
      `AWS4-HMAC-SHA256 Credential=id/${scope.join('/')}, SignedHeaders=${names.join(';')}, Signature=${mac.toString('hex')}`,
    );
  });

  it('is anonymous without credentials, and tries once more when told to slow down', async () => {
    const statuses = [503, 200, 503, 503];
    const { bucket, requests } = await bucketAt((_, response) =>
      response.writeHead(statuses.shift()).end('<Code>SlowDown</Code>'),
    );
    expect((await bucket.get('a', { maxBytes: 100 }, signal)).bytes.length).toBe(21);
    await expect(bucket.get('a', { maxBytes: 100 }, signal)).rejects.toThrow('status 503 (SlowDown)');
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(4).fill(undefined));
  });
});
