import { createHash, createHmac } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { s3SettingsOf } from '../../src/config/s3.ts';
import { loadConfig } from '../../src/config.ts';
import { bucketUrl } from '../../src/sources/s3/address.ts';
import { S3Client } from '../../src/sources/s3/client.ts';
import { originForTest } from '../support/origin.ts';
import { scratchFolder } from '../support/tools.ts';

const context = { signal: new AbortController().signal };
const tokenFile = join(scratchFolder(), 'token');
const FIXED = { AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 'secret', AWS_SESSION_TOKEN: 'token' };

afterEach(() => vi.useRealTimers());

async function bucketAt(handler = (_, response) => response.end('x'), environment = {}) {
  const { url, requests } = await originForTest(handler);
  const config = loadConfig({ AWS_REGION: 'eu-west-1', AWS_ENDPOINT_URL_S3: url, ...environment });
  const s3 = new S3Client({ ...s3SettingsOf(config), timeoutMs: 20_000 });
  onTestFinished(() => s3.close());
  const get = async (key = 'a') => String((await s3.get({ bucket: 'b', key }, 100, context)).bytes);
  return { get, requests };
}

/** Signature Version 4, from its specification. */
function authorisationFor({ url, headers }, region = 'eu-west-1') {
  const names = ['host', 'x-amz-content-sha256', 'x-amz-date', 'x-amz-security-token'];
  const lines = names.map((name) => `${name}:${headers[name]}\n`).join('');
  const canonical = ['GET', url, '', lines, names.join(';'), 'UNSIGNED-PAYLOAD'].join('\n');
  const scope = [headers['x-amz-date'].slice(0, 8), region, 's3', 'aws4_request'];
  const digest = createHash('sha256').update(canonical).digest('hex');
  const message = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope.join('/'), digest].join('\n');
  const mac = [...scope, message].reduce(
    (key, part) => createHmac('sha256', key).update(part).digest(),
    'AWS4secret',
  );
  return `AWS4-HMAC-SHA256 Credential=id/${scope.join('/')}, SignedHeaders=${names.join(';')}, Signature=${mac.toString('hex')}`;
}

const inTurn =
  (...answers) =>
  (_, response) => {
    const [status, code, headers] = answers.shift() ?? [200];
    response.writeHead(status, headers).end(code ? `<Error><Code>${code}</Code></Error>` : 'x');
  };

describe('a bucket', () => {
  it.each([
    ['photos', {}, 'https://photos.s3.eu-west-1.amazonaws.com'],
    ['my.photos', {}, 'https://s3.eu-west-1.amazonaws.com/my.photos'],
    ['photos', { region: 'cn-north-1' }, 'https://photos.s3.cn-north-1.amazonaws.com.cn'],
    ['photos', { endpoint: new URL('http://store.example:9000/s3/') }, 'http://store.example:9000/s3/photos'],
    [
      'photos',
      { endpoint: new URL('https://store.example'), addressing: 'virtual' },
      'https://photos.store.example',
    ],
  ])('%s with %j is at %s', (name, settings, url) => {
    expect(bucketUrl(name, { region: 'eu-west-1', ...settings })).toBe(url);
  });

  it.each([
    ['é a+b%20(1).png', '/b/%C3%A9%20a%2Bb%2520%281%29.png'],
    ['a/./b//c', '/b/a/./b//c'],
  ])('is asked for %s as it is, and signed so', async (key, path) => {
    const { get, requests } = await bucketAt(undefined, FIXED);
    await get(key);
    expect(requests[0].url).toBe(path);
    expect(requests[0].headers.authorization).toBe(authorisationFor(requests[0]));
  });

  it.each([[408], [429], [503, 'SlowDown'], [400, 'RequestTimeout'], [500, 'InternalError']])(
    'is asked again after %i %s',
    async (...answer) => {
      const { get, requests } = await bucketAt(inTurn(answer));
      expect(await get()).toBe('x');
      expect(requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
    },
  );

  it('is given up on after five tries, and at once when it refuses', async () => {
    const { get, requests } = await bucketAt(
      inTurn(...Array(5).fill([503, 'SlowDown']), [403, 'AccessDenied']),
    );
    await expect(get()).rejects.toThrow('status 503 (SlowDown)');
    await expect(get()).rejects.toThrow('s3:ListBucket');
    expect(requests).toHaveLength(6);
  });

  it('is followed through a 307, with a signature for the new host', async () => {
    const elsewhere = await originForTest(inTurn());
    const { get } = await bucketAt(
      inTurn([307, 'TemporaryRedirect', { location: `${elsewhere.url}/a/./b` }]),
      FIXED,
    );
    expect(await get('a/./b')).toBe('x');
    const [request] = elsewhere.requests;
    expect([request.url, request.headers.authorization]).toEqual(['/a/./b', authorisationFor(request)]);
  });

  it('is signed for in the region that it says it is in', async () => {
    const moved = [400, 'AuthorizationHeaderMalformed', { 'x-amz-bucket-region': 'us-west-2' }];
    const { get, requests } = await bucketAt(inTurn(moved), FIXED);
    expect([await get(), await get(), requests.length]).toEqual(['x', 'x', 3]);
    expect(requests[2].headers.authorization).toBe(authorisationFor(requests[2], 'us-west-2'));
  });
});

describe('temporary credentials', () => {
  const HOUR = 3_600_000;
  const fields = (n) => ({
    AccessKeyId: `id${n}`,
    SecretAccessKey: 's',
    Expiration: new Date(Date.now() + HOUR).toISOString(),
  });
  const json = (n) => JSON.stringify({ ...fields(n), Token: `session${n}` });
  const lastUsed = ({ requests }) => {
    const { headers } = requests.at(-1);
    return [/Credential=(\w+)/.exec(headers.authorization)[1], headers['x-amz-security-token']];
  };

  it('come from a web identity once for all, and again with the new token when they expire', async () => {
    const forms = [];
    const sts = await originForTest(async (request, response) => {
      const n = forms.push(Object.fromEntries(new URLSearchParams(await text(request))));
      const elements = Object.entries({ ...fields(n), SessionToken: `session${n}` }).map(
        ([name, value]) => `<${name}>${value}</${name}>`,
      );
      response.end(
        `<AssumeRoleWithWebIdentityResponse><Credentials>${elements.join('')}</Credentials></AssumeRoleWithWebIdentityResponse>`,
      );
    });
    writeFileSync(tokenFile, 'first\n');
    const bucket = await bucketAt(undefined, {
      AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile,
      AWS_ROLE_ARN: 'arn:role',
      AWS_ENDPOINT_URL_STS: sts.url,
    });
    await Promise.all([bucket.get(), bucket.get()]);
    expect(lastUsed(bucket)).toEqual(['id1', 'session1']);
    writeFileSync(tokenFile, 'second');
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + HOUR });
    await bucket.get();
    expect(lastUsed(bucket)).toEqual(['id2', 'session2']);
    const form = {
      Action: 'AssumeRoleWithWebIdentity',
      Version: '2011-06-15',
      RoleArn: 'arn:role',
      RoleSessionName: 'truesize',
    };
    expect(forms).toEqual(['first', 'second'].map((WebIdentityToken) => ({ ...form, WebIdentityToken })));
  });

  it.each([
    [403, 'AccessDenied', 1],
    [400, 'ExpiredTokenException', 1],
    [400, 'Throttling', 2],
    [400, 'IDPCommunicationError', 2],
    [503, 'ServiceUnavailable', 2],
  ])('are asked for after a %i %s so many times: %i', async (status, code, times) => {
    const sts = await originForTest(inTurn([status, code], [403, 'AccessDenied']));
    writeFileSync(tokenFile, 'token');
    const bucket = await bucketAt(undefined, {
      AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile,
      AWS_ROLE_ARN: 'arn:role',
      AWS_ENDPOINT_URL_STS: sts.url,
    });
    await expect(bucket.get()).rejects.toThrow(/web identity credentials .* \(status 40\d \w+\)/);
    expect(sts.requests).toHaveLength(times);
  });

  it("come from a container's endpoint, ahead of their expiry, and outlast its failure", async () => {
    let fails = false;
    const agent = await originForTest((_, response) =>
      response.writeHead(fails ? 500 : 200).end(json(agent.requests.length)),
    );
    writeFileSync(tokenFile, 'pod-token');
    const bucket = await bucketAt(undefined, {
      AWS_CONTAINER_CREDENTIALS_FULL_URI: `${agent.url}/v1`,
      AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: tokenFile,
    });
    await bucket.get();
    expect(agent.requests).toMatchObject([{ url: '/v1', headers: { authorization: 'pod-token' } }]);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + HOUR - 120_000 });
    await expect.poll(() => bucket.get().then(() => lastUsed(bucket))).toEqual(['id2', 'session2']);
    fails = true;
    vi.setSystemTime(Date.now() + HOUR - 120_000);
    expect(await bucket.get()).toBe('x');
    vi.setSystemTime(Date.now() + HOUR);
    await expect(bucket.get()).rejects.toThrow(
      'The container credentials for the bucket could not be had (status 500).',
    );
  });

  it('are replaced when the bucket says that they have expired', async () => {
    const agent = await originForTest((_, response) => response.end(json(agent.requests.length)));
    const bucket = await bucketAt(inTurn([400, 'ExpiredToken']), {
      AWS_CONTAINER_CREDENTIALS_FULL_URI: agent.url,
    });
    expect([await bucket.get(), ...lastUsed(bucket)]).toEqual(['x', 'id2', 'session2']);
  });

  it('come from instance metadata only when a variable asks', async () => {
    const ROLES = '/latest/meta-data/iam/security-credentials/';
    const metadata = await originForTest(({ method, url, headers }, response) => {
      if (method === 'PUT') return response.end(headers['x-aws-ec2-metadata-token-ttl-seconds'] && 'imds');
      response.writeHead(headers['x-aws-ec2-metadata-token'] === 'imds' ? 200 : 401);
      response.end({ [ROLES]: 'role', [`${ROLES}role`]: json(7) }[url]);
    });
    const mock = { AWS_EC2_METADATA_SERVICE_ENDPOINT: metadata.url };
    await (await bucketAt(undefined, mock)).get();
    expect(metadata.requests).toEqual([]);
    const bucket = await bucketAt(undefined, { ...mock, TRUESIZE_S3_INSTANCE_METADATA: 'true' });
    expect([await bucket.get(), ...lastUsed(bucket)]).toEqual(['x', 'id7', 'session7']);
  });

  it("are asked for at the platform's own addresses, and never in the clear elsewhere", () => {
    const urlFor = (environment) => s3SettingsOf(loadConfig(environment)).credentials.url.href;
    expect(urlFor({ AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: '/v2/x' })).toBe('http://169.254.170.2/v2/x');
    expect(urlFor({ AWS_WEB_IDENTITY_TOKEN_FILE: 't', AWS_ROLE_ARN: 'r', AWS_REGION: 'eu-west-1' })).toBe(
      'https://sts.eu-west-1.amazonaws.com/',
    );
    expect(() => urlFor({ AWS_CONTAINER_CREDENTIALS_FULL_URI: 'http://example.com/x' })).toThrow(/FULL_URI/);
  });
});
