import { createHash } from 'node:crypto';
import { parseImgproxyPath } from '../../src/dialects/imgproxy/path.ts';
import { translate } from '../../src/dialects/imgproxy/translate.ts';
import { PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';
import { resolveOptions } from '../../src/options/options.ts';
import { parseParameters } from '../../src/options/parse.ts';
import { JOBS } from '../../src/pipeline/jobs.ts';
import { DEFAULT_LIMITS } from '../../src/pipeline/limits.ts';
import { countedPath } from '../../src/pipeline/source/path.ts';
import { resampleWhole } from '../../src/resample/row-loop.ts';

/** The options of a query. One that starts with a slash is a list of imgproxy's options. */
export function optionsOf(query) {
  if (!query.startsWith('/')) {
    const options = resolveOptions(parseParameters(PICTURE_PARAMETERS, [...new URLSearchParams(query)]));
    return options.codec === 'auto'
      ? { ...options, accepted: { preferred: ['webp'], refused: [] } }
      : options;
  }
  const { options } = parseImgproxyPath('_', `${query}/plain/a`);
  const { given, internal } = translate(options, { allowsLimits: true, watermarkOpacity: 1 });
  return { ...resolveOptions(given), ...internal };
}

/** Runs a job on this thread. Gives its result, the path that it counts under, and the most memory that it reserved. */
export async function runJob(name, request) {
  let path = 'none';
  let reserved = 0;
  const host = {
    reserve: async (bytes) => {
      reserved = Math.max(reserved, bytes);
    },
    notePath: (taken) => {
      path = countedPath(path, taken);
    },
    resample: async (rows, strategy) => resampleWhole(rows, strategy),
  };
  const result = await JOBS[name]({ limits: DEFAULT_LIMITS, ...request }, host);
  return { result, path, reserved };
}

export const runTransform = (bytes, query, extras?) =>
  runJob('transform', { image: { bytes }, options: optionsOf(query), extras });

export const digest = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16);
