import { invalidParameter } from '../src/base/errors.ts';
import { sendImage } from '../src/http/image-reply.ts';
import { readParameters } from '../src/http/parameters.ts';
import { negotiated } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { CANVAS_PARAMETERS } from '../src/options/groups/canvas.ts';
import { PICTURE_PARAMETERS } from '../src/options/groups/picture.ts';
import { ACCESS_PARAMETERS, REPLY_PARAMETERS } from '../src/options/groups/request.ts';
import { resolveOptions } from '../src/options/options.ts';

const parameters = {
  ...CANVAS_PARAMETERS,
  lossless: PICTURE_PARAMETERS.lossless,
  ...ACCESS_PARAMETERS,
  ...REPLY_PARAMETERS,
};

export const canvas: Route = {
  name: 'canvas',
  path: '/canvas',
  methods: ['GET'],
  summary: 'Make an image of one colour',
  parameters,
  gives: 'image',
  sourceless: true,
  async handle(exchange) {
    const { reply, services, left } = exchange;
    const given = readParameters(exchange, parameters);
    const { width, height, codec, bits, quality, effort, lossless, dpi, color, palette, index } = given;
    if (!width || !height) throw invalidParameter('A canvas needs both width and height, as in w=640&h=480.');
    const options = negotiated(exchange, resolveOptions({ codec, bits, quality, effort, lossless, dpi }));
    const job = {
      size: { width, height },
      fill: { color, palette, index },
      options,
      limits: services.limits,
    };
    return sendImage(reply, await services.pool.run('canvas', job, { signal: left }), {}, given);
  },
};
