import { largePhoto, servingVariants, variantsOf, withFolder, withWebOrigin } from '../bench/origin.ts';
import { withPeak } from '../bench/processes.ts';
import type { Server } from '../bench/servers.ts';
import { type Answer, ask, type Finding, inContainer, tally, times, withService } from './client.ts';

const CAP_MIB = 512;
const PAGE = 60;
const QUERY = 'w=1200&c=auto';
const BROWSER = { accept: 'image/webp,*/*' };

type Ask = (server: Server, index: number) => Promise<Answer>;

const get: Ask = (server, index) =>
  ask(server, `/image/${index}.jpg?${QUERY}`, undefined, { headers: BROWSER });

function load(what: string, pages: number, environment: NodeJS.ProcessEnv, send = get): Promise<Finding> {
  return withService(
    { ...inContainer(CAP_MIB), TRUESIZE_CACHE: 'memory', ...environment },
    async (server) => {
      const { peak, result: answers } = await withPeak(
        server,
        times(pages * PAGE, (index) => send(server, index)),
      );
      const seconds = Math.max(...answers.map(({ milliseconds }) => milliseconds)) / 1000;
      const passed = answers.every(({ status }) => status === 200) && peak < CAP_MIB;
      return [what, `${tally(answers)} in ${seconds.toFixed(0)} s; peak ${peak} MiB`, passed];
    },
  );
}

export async function gallery(): Promise<Finding[]> {
  const photo = await largePhoto();
  const upload: Ask = (server) => ask(server, `/resize?${QUERY}`, photo, { headers: BROWSER });
  return withFolder(variantsOf(photo, 3 * PAGE), (folder) =>
    withWebOrigin(servingVariants(photo), async (url) => [
      await load('One page, from a folder', 1, { TRUESIZE_ORIGIN: folder }),
      await load('Three pages, from a folder', 3, { TRUESIZE_ORIGIN: folder }),
      await load('Three pages, from a web server', 3, { TRUESIZE_ORIGIN: url }),
      await load('The same with `TRUESIZE_DISK=0`', 3, { TRUESIZE_ORIGIN: url, TRUESIZE_DISK: '0' }),
      await load('As many uploads', 3, {}, upload),
    ]),
  );
}
