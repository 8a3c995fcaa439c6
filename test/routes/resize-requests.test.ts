import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { decoded, noise, toSharp, waves } from '../support/images.ts';
import { useOrigin } from '../support/origin.ts';
import { expectProblem, useService } from '../support/service.ts';

const photo = await toSharp(waves(200, 100)).jpeg().toBuffer();
const service = useService({ TRUESIZE_ALLOW_PRIVATE_URLS: 'true', TRUESIZE_MAX_BYTES: '8MB' });
const origin = useOrigin((_request, response) => response.end(photo));

async function expectSize(response, width, height) {
  expect(response.status, response.body.detail).toBe(200);
  expect(await decoded(response.body)).toMatchObject({ width, height });
}

describe('ways to send an image', () => {
  it.each(['file', 'image', 'upload[0]'])('takes a part named %s', async (name) => {
    await expectSize(await service.post('/resize?w=50').attach(name, photo, 'photo.jpg'), 50, 25);
  });

  it('takes a part that has no file name', async () => {
    await expectSize(await service.post('/resize?w=50').field('file', photo), 50, 25);
  });

  it('keeps the fields that follow a large file', async () => {
    const large = await toSharp(noise(1200, 1000)).png({ compressionLevel: 0 }).toBuffer();
    const response = await service
      .post('/resize')
      .field('c', 'png')
      .attach('file', large, 'a.png')
      .field('w', '60')
      .field('h', '');
    await expectSize(response, 60, 50);
    expect(response.headers['content-type']).toBe('image/png');
  });

  it.each([
    'image/jpeg',
    'image/png',
    'application/x-www-form-urlencoded',
    'application/json',
    'text/plain; charset=utf-8',
    'multipart/form-data',
    'jpeg',
  ])('takes the bare bytes as %s', async (type) => {
    const response = await fetch(`${service.url}/resize?w=50`, {
      method: 'POST',
      body: photo,
      headers: { 'content-type': type },
    });
    expect([response.status, response.headers.get('x-image-width')]).toEqual([200, '50']);
  });

  it('takes the bare bytes in chunks, with no type and no length', async () => {
    const body = new Blob([photo]).stream();
    const response = await fetch(`${service.url}/resize?w=50`, { method: 'POST', body, duplex: 'half' });
    expect([response.status, response.headers.get('x-image-width')]).toEqual([200, '50']);
  });

  it('takes a URL in the query, in JSON and in either kind of form', async () => {
    const url = `${origin.url}/photo.jpg`;
    await expectSize(await service.get('/resize').query({ url, w: 50 }), 50, 25);
    await expectSize(
      await service.post('/resize').send({ url, width: 50, height: null, linear: true }),
      50,
      25,
    );
    await expectSize(await service.post('/resize').type('form').send({ url, w: 50 }), 50, 25);
    await expectSize(
      await service
        .post('/resize')
        .type('form')
        .send(JSON.stringify({ url, w: 50 })),
      50,
      25,
    );
    await expectSize(
      await service.post('/resize?w=50').field('url', url).attach('file', Buffer.alloc(0), 'x'),
      50,
      25,
    );
  });

  it('reads JSON as Windows tools save it', async () => {
    const json = `\ufeff${JSON.stringify({ url: origin.url, w: 50 })}\r\n`;
    for (const encoding of ['utf8', 'utf16le']) {
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(`${service.url}/resize`, {
        method: 'POST',
        body: Buffer.from(json, encoding),
        headers,
      });
      expect(response.status).toBe(200);
    }
  });
});

describe('an image reply', () => {
  it('has the documented headers', async () => {
    const { headers, body } = await service.upload('/resize?w=40&r=90', photo);
    expect(headers).toMatchObject({
      'content-type': 'image/jpeg',
      'content-length': String(body.length),
      'x-image-width': '20',
      'x-image-height': '40',
      'x-content-type-options': 'nosniff',
    });
    for (const step of ['read', 'decode', 'resample', 'encode'])
      expect(headers['server-timing']).toMatch(`${step};dur=`);
  });
});

describe('a wrong request', () => {
  it('has no image', async () => {
    expectProblem(await service.get('/resize?w=5'), 400, 'missing_image');
    expectProblem(await service.post('/resize?w=5'), 400, 'missing_image');
    expectProblem(await service.post('/resize').field('w', '5'), 400, 'missing_image');
  });

  it('has two images', async () => {
    expectProblem(
      await service.post('/resize').attach('a', photo, 'a').attach('b', photo, 'b'),
      400,
      'bad_request',
      /more than one/,
    );
    expectProblem(
      await service.upload(`/resize?url=${origin.url}`, photo),
      400,
      'invalid_parameter',
      /not both/,
    );
  });

  it('has a parameter that differs between query and form', async () => {
    const response = await service.post('/resize?w=5').attach('file', photo, 'a').field('width', '6');
    expectProblem(response, 400, 'invalid_parameter', /width was given twice/);
  });

  it('has a malformed body', async () => {
    expectProblem(
      await service.post('/resize').type('json').send('{"url":'),
      400,
      'bad_request',
      /not valid JSON/,
    );
    expectProblem(
      await service.post('/resize').type('json').send('[1]'),
      400,
      'bad_request',
      /must be an object/,
    );
    expectProblem(
      await service.post('/resize').send({ w: { a: 1 } }),
      400,
      'invalid_parameter',
      /"w" must be a string/,
    );
    const cut = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nabc';
    for (const body of [cut, 'no parts at all']) {
      const response = await service
        .post('/resize')
        .set('content-type', 'multipart/form-data; boundary=b')
        .send(body);
      expect(response.status).toBe(400);
    }
  });

  it('is past the byte limit, however it is packed', async () => {
    const large = Buffer.concat([photo, Buffer.alloc(9_000_000)]);
    expectProblem(await service.upload('/resize', large), 413, 'too_many_bytes', /8000000 bytes/);
    expectProblem(
      await service.post('/resize').attach('file', large, 'a.jpg'),
      413,
      'too_many_bytes',
      /8000000 bytes/,
    );
    const chunked = await fetch(`${service.url}/resize`, {
      method: 'POST',
      body: new Blob([large]).stream(),
      duplex: 'half',
    });
    expect(chunked.status).toBe(413);
    await expectSize(await service.upload('/resize?w=50', photo), 50, 25);
  });

  it('names no route, or the wrong method', async () => {
    expectProblem(await service.get('/resise'), 404, 'not_found', /\/resize/);
    expectProblem(await service.get('/%zz'), 400, 'bad_request');
    const response = await service.put('/resize').send(photo);
    expectProblem(response, 405, 'method_not_allowed');
    expect(response.headers.allow).toContain('POST');
  });

  it('is not HTTP', async () => {
    const socket = connect(new URL(service.url).port, '127.0.0.1');
    socket.write('hello\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*application\/problem\+json.*"bad_request"/s);
  });
});

describe('the plain routes', () => {
  it('say that the service is alive', async () => {
    expect((await service.get('/health').expect(200)).body).toEqual({ status: 'ok' });
  });

  it('give the committed OpenAPI document', async () => {
    const response = await service.get('/openapi.yaml').expect('content-type', /yaml/);
    expect(response.body.toString()).toBe(readFileSync('openapi.yaml', 'utf8'));
  });
});
