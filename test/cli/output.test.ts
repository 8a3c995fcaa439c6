import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { writeOutputs } from '../../src/cli/output.ts';
import { scratchFolder } from '../support/tools.ts';

const scratch = scratchFolder();
let folder = '';
const at = (name) => join(folder, name);
const read = (name) => fs.readFileSync(at(name), 'utf8');
const write = (...names) => writeOutputs(names.map((name) => ({ path: at(name), data: 'new' })));

beforeEach(() => {
  folder = fs.mkdtempSync(join(scratch, 'case-'));
  fs.writeFileSync(at('old'), 'old');
});

describe('writing outputs', () => {
  it('replaces a file whole, so that a reader of the old one is undisturbed, and keeps its mode', async () => {
    fs.chmodSync(at('old'), 0o666);
    const reader = fs.openSync(at('old'), 'r');
    await write('old');
    expect([read('old'), fs.readFileSync(reader, 'utf8')]).toEqual(['new', 'old']);
    fs.closeSync(reader);
    expect(fs.statSync(at('old')).mode & 0o777).toBe(0o666);
    expect(fs.readdirSync(folder)).toEqual(['old']);
  });

  it.each(['old', 'absent'])('writes through a link to the %s file', async (target) => {
    fs.symlinkSync(target, at('link'));
    await write('link');
    expect([fs.readlinkSync(at('link')), read(target)]).toEqual([target, 'new']);
  });

  it('writes into a pipe', async () => {
    execFileSync('mkfifo', [at('pipe')]);
    const [received] = await Promise.all([readFile(at('pipe'), 'utf8'), write('pipe')]);
    expect([received, fs.statSync(at('pipe')).isFIFO()]).toEqual(['new', true]);
  });

  it('takes a name of the greatest length', async () => {
    await write('n'.repeat(255));
    expect(read('n'.repeat(255))).toBe('new');
  });

  it.each([
    ['absent/file', /Cannot write ".*absent\/file": no such file or directory\.$/],
    ['.', /it is a folder/],
  ])('leaves every file as it was when %s cannot be written', async (name, message) => {
    await expect(write('old', name)).rejects.toThrow(message);
    expect([read('old'), fs.readdirSync(folder)]).toEqual(['old', ['old']]);
  });
});
