import { be32, bytes } from '../../support/bytes.ts';
import { imageDescription } from '../../support/quicktime.ts';

export const atom = (type, body) => bytes(be32(body.length + 8), type, body);

export function atoms(fields, data) {
  const description = imageDescription({
    compressor: 'raw ',
    width: 2,
    height: 1,
    depth: 24,
    dataSize: data.length,
    ...fields,
  });
  return [atom('idsc', description), atom('idat', data)];
}

export const file = (fields, data) => bytes(atoms(fields, data));
