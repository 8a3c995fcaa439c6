import { it } from 'vitest';
import { pngOf } from '../../codecs/builders/png.ts';
import { expectProblem, useService } from '../../support/service.ts';

const service = useService();

it('refuses ascii for a format with no plain form', async () => {
  expectProblem(
    await service.upload('/resize?c=pam&ascii', pngOf([1, 2, 3])),
    400,
    'invalid_parameter',
    /pbm, pgm, ppm, pnm/,
  );
});
