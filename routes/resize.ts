import { sendImage } from '../src/http/image-reply.ts';
import { readImageRequest } from '../src/http/image-request.ts';
import type { Route } from '../src/http/route.ts';
import { SOURCE_PARAMETERS } from '../src/options/groups/request.ts';
import { PICTURE_PARAMETERS, resolveOptions } from '../src/options/options.ts';

const parameters = { ...SOURCE_PARAMETERS, ...PICTURE_PARAMETERS };

export const resize: Route = {
  name: 'resize',
  path: '/resize',
  methods: ['GET', 'POST'],
  summary: 'Resize and convert an image',
  parameters,
  gives: 'image',
  async handle(exchange) {
    const { pool, limits } = exchange.services;
    const { given, extras, watch, image: load } = await readImageRequest(exchange, parameters);
    const options = resolveOptions(given);
    const image = await load();
    const move = [image, ...Object.values(extras)].map(({ bytes }) => bytes);
    const picture = await pool.run(
      'transform',
      { image, extras, options, limits },
      { signal: exchange.left, move },
    );
    return sendImage(exchange.reply, picture, watch.timings);
  },
};
