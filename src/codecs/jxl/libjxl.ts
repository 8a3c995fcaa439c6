import type startVips from 'wasm-vips';
import { damaged, TruesizeError } from '../../base/errors.ts';
import { startLargeLibrary } from '../../base/wasm-tiers.ts';
import { outOfLibraryMemory } from '../shared/wasm-library.ts';

// libjxl is reached through a WebAssembly build of libvips, the one package that reads and writes it at 16 bits.

export const FORMAT = 'JPEG XL';

export type Vips = Awaited<ReturnType<typeof startVips>>;

/** Notes an object in the library's heap, to be freed when the calls are over. */
export type Own = <Handle extends { delete(): void }>(handle: Handle) => Handle;

let running: Promise<Vips> | undefined;
let idleTimer: NodeJS.Timeout | undefined;

/**
 * Starting the library takes a third of a second, but its heap never shrinks. So it is kept only after small pictures,
 * and only while it is in use.
 */
const MOST_KEPT_PIXELS = 2 ** 21;
const IDLE_MS = 30_000;

async function start(): Promise<Vips> {
  const { default: create } = await import('wasm-vips');
  const vips = await startLargeLibrary(() =>
    create({ dynamicLibraries: ['vips-jxl.wasm'], print() {}, printErr() {} }),
  );
  vips.concurrency(1);
  vips.Cache.max(0);
  return vips;
}

function stop(vips: Vips): void {
  running = undefined;
  vips.shutdown();
}

/** Runs `calls`, which must return nothing that points into the library's heap. `pixels` is how many they work on. */
export async function withLibjxl<Result>(
  pixels: number,
  calls: (vips: Vips, own: Own) => Result,
): Promise<Result> {
  running ??= start();
  const instance = running;
  const vips = await instance;
  if (running !== instance) return withLibjxl(pixels, calls);
  clearTimeout(idleTimer);
  const handles: { delete(): void }[] = [];
  let isSound = true;
  try {
    return calls(vips, (handle) => {
      handles.push(handle);
      return handle;
    });
  } catch (error) {
    if (error instanceof TruesizeError) throw error;
    isSound = !(error instanceof WebAssembly.RuntimeError);
    const message = String((error as { message?: unknown }).message);
    if (/out of memory|bad_alloc|OOM/.test(message)) throw outOfLibraryMemory(FORMAT);
    throw damaged(FORMAT, 'it is cut short, or its coded data cannot be decoded', message);
  } finally {
    if (isSound) for (const handle of handles) handle.delete();
    if (pixels > MOST_KEPT_PIXELS || !isSound) stop(vips);
    else idleTimer = setTimeout(stop, IDLE_MS, vips).unref();
  }
}
