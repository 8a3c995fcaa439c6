import { describe, expect, it } from 'vitest';
import { readArguments } from '../../src/cli/arguments.ts';
import { flagsOf } from '../../src/cli/command.ts';
import { helpFor } from '../../src/cli/help.ts';
import { sizimg } from '../../src/cli/sizimg.ts';
import { PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';

const flags = flagsOf(sizimg);

function read(line, platform = 'linux') {
  const { pairs, operands } = readArguments(flags, line.split(' '), platform);
  return [...pairs.map(([name, value]) => `${name}=${value}`), ...operands].join(' ');
}

describe('arguments', () => {
  it.each([
    ['-h 64 -w 48 a.jpg -o b.jpg', 'height=64 width=48 output=b.jpg a.jpg'],
    ['-% 70.71 -r -90 -r -.5', 'percent=70.71 rotate=-90 rotate=-.5'],
    ['-p hw -p vp', 'panorama=hw panorama=vp'],
    ['-m a.jpg', 'metadata= a.jpg'],
    ['-m safe a.jpg', 'metadata=safe a.jpg'],
    ['-m -M - -o - -', 'metadata= dumpMetadata=- output=- -'],
    ['-m - -v', 'metadata= verbose= -'],
    ['-w640 -h=480 -%50 -r-90 -msafe', 'width=640 height=480 percent=50 rotate=-90 metadata=safe'],
    ['-mvw 5', 'metadata= verbose= width=5'],
    ['--max-bytes 5 --maxBytes=5 --format png', 'maxBytes=5 maxBytes=5 codec=png'],
    ['--shift -1,-2 --output=a=b.jpg', 'shift=-1,-2 output=a=b.jpg'],
    ['--linear a.jpg --enlarge false --no-preshrink', 'linear= enlarge=false preshrink=false a.jpg'],
    ['-width 5 -bg red', 'width=5 background=red'],
    ['-w 5 -- -h --linear', 'width=5 -h --linear'],
    ['-?', 'help='],
    ['/w 5', '/w 5'],
  ])('reads %s', (line, expected) => expect(read(line)).toBe(expected));

  it('takes a slash for a dash on Windows, but not in a path', () => {
    expect(read('/w 5 /% 2 /m /M - /? /photos/a.jpg', 'win32')).toBe(
      'width=5 percent=2 metadata= dumpMetadata=- help= /photos/a.jpg',
    );
  });

  it.each([
    ['-h', /-h needs a value/],
    ['-o -v', /-o needs a value/],
    ['-z', /no flag "-z"/],
    ['-W 5', /no flag "-W"/],
    ['--widht 5', /Did you mean "width"/],
    ['--no-width', /no parameter "no-width"/],
  ])('refuses %s', (line, message) => expect(() => read(line)).toThrow(message));
});

describe('help', () => {
  it('lists every parameter, by a flag that is read as that parameter', () => {
    const listed = [...helpFor(sizimg, 'whole').matchAll(/^ {2}(?:-.,| {3}) (--\S+)/gm)];
    const names = listed.map(([, flag]) => readArguments(flags, [`${flag}=1`]).pairs[0][0]);
    expect(names).toEqual(expect.arrayContaining(Object.keys(PICTURE_PARAMETERS)));
    expect(new Set(names).size).toBe(names.length);
  });

  it('wraps the flags to the terminal', () => {
    const lines = helpFor(sizimg, 'whole', 72).slice(sizimg.usage.length).split('\n');
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(72);
  });
});
