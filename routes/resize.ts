import { readImageRequest } from '../src/http/image-request.ts';
import { sendFromSource, sendFromUpload } from '../src/http/picture.ts';
import type { Route } from '../src/http/route.ts';
import { PICTURE_PARAMETERS } from '../src/options/groups/picture.ts';
import { REPLY_PARAMETERS, SOURCE_PARAMETERS } from '../src/options/groups/request.ts';

const parameters = { ...SOURCE_PARAMETERS, ...PICTURE_PARAMETERS, ...REPLY_PARAMETERS };

export const resize: Route = {
  name: 'resize',
  path: '/resize',
  methods: ['GET', 'POST'],
  summary: 'Resize and convert an image',
  parameters,
  gives: 'image',
  conditional: true,
  async handle(exchange) {
    const request = await readImageRequest(exchange, parameters);
    const { source, given, extras } = request;
    const nothingUploaded = source && Object.keys(extras).length === 0;
    return nothingUploaded
      ? sendFromSource(exchange, () => ({ image: source, given }))
      : sendFromUpload(exchange, request);
  },
};
