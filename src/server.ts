import { setFlagsFromString } from 'node:v8';
import sharp from 'sharp';
import { buildApp } from './app.ts';
import { type Environment, loadConfig } from './config.ts';

/** The only libvips loaders that truesize calls. JPEG also comes from a file, for `preshrink`. */
const LOADERS = [
  'JpegBuffer',
  'JpegFile',
  'PngBuffer',
  'TiffBuffer',
  'WebpBuffer',
  'HeifBuffer',
  'NsgifBuffer',
  'SvgBuffer',
];

/** Process-wide, and so done only here, where the process is ours. */
function blockOtherLoaders(): void {
  sharp.block({ operation: ['VipsForeignLoad'] });
  sharp.unblock({ operation: LOADERS.map((loader) => `VipsForeignLoad${loader}`) });
}

/**
 * V8 counts a decoded frame against a worker's small heap, and would start a full collection in the middle of every
 * job of a few megapixels. This leaves room for one, which the worker frees itself. It too is process-wide.
 */
const leaveRoomForFrames = (): void => setFlagsFromString('--heap-growing-percent=200');

/** Listens until SIGTERM or SIGINT, then finishes the requests in flight. */
export async function serve(environment: Environment): Promise<void> {
  const config = loadConfig(environment);
  blockOtherLoaders();
  leaveRoomForFrames();
  const app = buildApp(environment);
  const signalled = new Promise<string>((resolve) => {
    // Not `once`: npm and a terminal may each send the same signal, and the second must not kill the process.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
  });
  try {
    await app.listen({ port: config.PORT, host: config.HOST });
    app.log.info({ signal: await signalled }, 'finishing the requests in flight');
  } finally {
    await app.close();
  }
}
