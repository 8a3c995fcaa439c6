import { describe, expect, it } from 'vitest';
import { gifOf } from '../../codecs/builders/gif.ts';
import { pixelAt } from '../../support/images.ts';
import { useService } from '../../support/service.ts';
import { BLUE, CLEAR, GREEN, RED, shown } from '../../support/shown.ts';

const service = useService();

describe("a GIF's canvas is transparent", () => {
  const [WHOLE, LEFT, RIGHT] = [
    [0, 0, 2, 1],
    [0, 0, 1, 1],
    [1, 0, 1, 1],
  ];

  it.each([
    ['where no frame covers it', [{ box: RIGHT, index: 1 }], [CLEAR, RED]],
    [
      'after disposal to the background',
      [
        { box: WHOLE, index: 1, disposal: 2 },
        { box: RIGHT, index: 2 },
      ],
      [CLEAR, GREEN],
    ],
    [
      'after such a disposal, under a clear index',
      [
        { box: WHOLE, index: 1, disposal: 2 },
        { box: WHOLE, index: 3, clear: 3 },
      ],
      [CLEAR, CLEAR],
    ],
    [
      'when the first frame is undone',
      [
        { box: WHOLE, index: 1, disposal: 3 },
        { box: LEFT, index: 0 },
      ],
      [BLUE, CLEAR],
    ],
    [
      'beside a frame that hangs over it',
      [
        { box: LEFT, index: 1, disposal: 2 },
        { box: [1, 0, 3, 2], index: 2 },
      ],
      [CLEAR, GREEN],
    ],
  ])('%s', async (_, frames, pixels) => {
    expect([...(await shown(service, gifOf(2, 1, frames), `page=${frames.length}`)).data]).toEqual(
      pixels.flat(),
    );
  });

  it('and keeps its size, though that is the size of a screen', async () => {
    const picture = await shown(service, gifOf(640, 480, [{ box: LEFT, index: 1 }]));
    expect([picture.width, picture.height, pixelAt(picture, 0, 0), pixelAt(picture, 9, 9)]).toEqual([
      640,
      480,
      RED,
      CLEAR,
    ]);
  });
});
