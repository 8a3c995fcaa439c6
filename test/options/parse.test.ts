import { describe, expect, it } from 'vitest';
import { ANALYSIS_PARAMETERS } from '../../src/options/groups/analysis.ts';
import { PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';
import { resolveOptions } from '../../src/options/options.ts';
import { parseParameters } from '../../src/options/parse.ts';

const parse = (query) => resolveOptions(parseParameters(PICTURE_PARAMETERS, [...new URLSearchParams(query)]));

describe('options', () => {
  it('have the documented defaults', () => {
    expect(parse('')).toMatchObject({
      kernel: 'lanczos3',
      codec: 'jpeg',
      metadata: 'none',
      background: [255, 255, 255, 255],
      fit: 'fill',
      enlarge: true,
      linear: false,
      preshrink: true,
      dither: 'none',
    });
  });

  it.each([
    ['w= 300 &H=200.0', { width: 300, height: 200 }],
    ['w=３００', { width: 300 }],
    ['w=5&width=5&h=&q=&c=', { width: 5, codec: 'jpeg' }],
    ['pct=70.71', { percent: 70.71 }],
    ['percent=50%25', { percent: 50 }],
    ['r=100', { rotate: 90 }],
    ['r=-10', { rotate: 270 }],
    ['r=−90', { rotate: 270 }],
    ['r=360', { rotate: 0 }],
    ['c=JPG', { codec: 'jpeg' }],
    ['format=PNGf', { codec: 'png' }],
    ['c=.SGI', { codec: 'sgi' }],
    ['c=jp2+', { codec: 'jp2' }],
    ['c=8BPS', { codec: 'psd' }],
    ['k=S', { kernel: 'lanczos3' }],
    ['k=g', { kernel: 'gaussian' }],
    ['p=h', { panorama: { h: 'wrap', v: 'none' } }],
    ['p=VPHW', { panorama: { h: 'wrap', v: 'pinch' } }],
    ['p=hw&p=vp&panorama=hw', { panorama: { h: 'wrap', v: 'pinch' } }],
    ['p=hp,v', { panorama: { h: 'pinch', v: 'wrap' } }],
    ['m', { metadata: 'all' }],
    ['m=Off', { metadata: 'none' }],
    ['m=SAFE', { metadata: 'safe' }],
    ['linear=&enlarge=NO', { linear: true, enlarge: false }],
    ['bg=%23FF8000', { background: [255, 128, 0, 255] }],
    ['bg=f808', { background: [255, 136, 0, 136] }],
    ['bg=RebeccaPurple', { background: [102, 51, 153, 255] }],
    ['position=Left Top', { position: { x: 0, y: 0 } }],
    ['crop=1, 2.5, 3, 4', { crop: { x: 1, y: 2.5, width: 3, height: 4 } }],
    ['max-bytes=9', { maxBytes: 9 }],
  ])('read %s', (query, options) => {
    expect(parse(query)).toMatchObject(options);
  });

  it.each([
    ['widht=3', /"widht".*"width"/],
    ['__proto__=3', /"__proto__"/],
    ['w=-1', /width must be a whole number.*, not "-1"/],
    ['w=1.5', /width/],
    ['w=0x10', /width/],
    ['w=100cm', /width/],
    ['pct=70,71', /percent must be a number/],
    ['pct=0', /percent/],
    ['pct=50&h=3', /percent cannot be combined with height/],
    ['w=1&width=2', /width was given twice/],
    ['q=101', /from 1 to 100/],
    ['p=hwhp', /one rule for each axis/],
    ['p=hw&p=hp', /one rule for each axis/],
    ['p=auto&p=hw', /auto cannot be combined/],
    ['p=x', /hw, hp, vw or vp/],
    ['k=constructor', /lanczos3, gaussian/],
    ['c=heic', /jpeg, png, tiff/],
    ['b=48', /JPEG.*8, 24/],
    ['bg=constructor', /CSS colour name/],
    ['bg=12345', /hex digits/],
    ['linear=maybe', /true or false/],
    ['crop=0,0,0,5', /x,y,width,height/],
    ['position=2,0', /focal point/],
  ])('refuse %s', (query, message) => {
    expect(() => parse(query)).toThrow(message);
  });

  it('serialise alike whatever the order and spelling', () => {
    expect(JSON.stringify(parse('c=JPG&w=5&r=-360&p=vphw'))).toBe(
      JSON.stringify(parse('p=hw&width=5.0&p=vp&fit=fill')),
    );
  });
});

it('tells a parameter of another route from one that does not exist', () => {
  expect(() => parseParameters(ANALYSIS_PARAMETERS, [['w', '10']])).toThrow('does not take "w"');
  expect(() => parseParameters(ANALYSIS_PARAMETERS, [['pgae', '1']])).toThrow('Did you mean "page"');
});
