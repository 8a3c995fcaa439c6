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

/** Listens until SIGTERM or SIGINT, then finishes the requests in flight. */
export async function serve(environment: Environment): Promise<void> {
  const config = loadConfig(environment);
  blockOtherLoaders();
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
