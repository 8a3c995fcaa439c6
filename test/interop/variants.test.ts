import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { toSharp, waves } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const service = useService();
const photo = await toSharp(waves(700, 480)).jpeg().toBuffer();
const QUERY = '/variants?widths=100,300&codecs=webp,png&variant=thumb@2x:w=64';
const FILES = ['thumb@2x.jpg', '100.webp', '300.webp', '100.png', '300.png'];
const OWN = ['w=64', 'w=100&c=webp', 'w=300&c=webp', 'w=100&c=png', 'w=300&c=png'];

const python = (script, input) => JSON.parse(run('python3', ['-c', script], input));

/** `files` maps each name to its bytes in hex, in the reply's order. */
async function expectSet(files, manifestName) {
  expect(Object.keys(files)).toEqual([manifestName, ...FILES]);
  const { variants } = JSON.parse(Buffer.from(files[manifestName], 'hex'));
  expect(variants.map(({ file }) => file)).toEqual(FILES);
  for (const [i, file] of FILES.entries())
    expect(files[file]).toBe((await service.resize(photo, OWN[i])).toString('hex'));
}

describe('a set', () => {
  it("is read as a form by Python's email package", async () => {
    const { body, headers } = await service.upload(QUERY, photo);
    const script = `import email, email.policy, json, sys
form = email.message_from_bytes(sys.stdin.buffer.read(), policy=email.policy.HTTP)
assert not form.defects
name = lambda part: part.get_filename() or part.get_param('name', header='content-disposition')
print(json.dumps({name(part): part.get_payload(decode=True).hex() for part in form.iter_parts()}))`;
    const message = Buffer.concat([Buffer.from(`Content-Type: ${headers['content-type']}\r\n\r\n`), body]);
    await expectSet(python(script, message), 'manifest');
  });

  it("is read as an archive by Python's zipfile, and by unzip", async () => {
    const { body, headers } = await service.upload(`${QUERY}&as=zip&filename=../a%0Ab`, photo);
    expect(headers['content-disposition']).toBe('attachment; filename=.._a_b.zip');
    const script = `import io, json, sys, zipfile
archive = zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read()))
print(json.dumps({name: archive.read(name).hex() for name in archive.namelist()}))`;
    await expectSet(python(script, body), 'manifest.json');
    writeFileSync(join(folder, 'set.zip'), body);
    run('unzip', ['-q', join(folder, 'set.zip'), '-d', join(folder, 'set')]);
    const read = (name) => [name, readFileSync(join(folder, 'set', name), 'hex')];
    await expectSet(Object.fromEntries(['manifest.json', ...FILES].map(read)), 'manifest.json');
  });
});

it("has the manual's upload handler store every file that its srcset names", async () => {
  const [, handler] = /^```js\n(.*?)^```/ms.exec(readFileSync('docs/variants.md', 'utf8'));
  writeFileSync(join(folder, 'photo.jpg'), photo);
  const use = `const body = (await import('node:fs')).readFileSync('photo.jpg');
const reply = await handleUpload(new Request('http://localhost/', { method: 'POST', body }), '${service.url}');
console.log(await reply.text());`;
  writeFileSync(join(folder, 'handler.mjs'), handler + use);
  const { stdout } = await promisify(execFile)(process.execPath, ['handler.mjs'], { cwd: folder });
  const listed = [...stdout.matchAll(/(\/uploads\S+) (\d+)w/g)];
  expect(listed.map(([, , width]) => Number(width))).toEqual([320, 640, 700, 320, 640, 700]);
  for (const [, path, width] of listed)
    expect((await sharp(join(folder, path)).metadata()).width).toBe(Number(width));
});
