import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import type { Orientation } from '../../base/orientation.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { FORMAT } from './recognise.ts';

/** The parts of libraw-wasm's internal binding that we use. Its public entry needs a browser, so its version is pinned. */
interface Processor {
  open(file: Uint8Array, settings: Record<string, number | boolean | number[]>): void;
  /** The width and height are those after orientation. */
  metadata(full: true): Size & { flip: number; pixel_aspect: number; filters: number };
  imageData(): (Size & { colors: 1 | 3; data: Uint16Array }) | undefined;
}

type Factory = (hooks: object) => Promise<{ LibRaw: new () => Processor }>;

const require = createRequire(import.meta.url);

let loaded: Promise<[Factory, WebAssembly.Module]> | undefined;

async function load(): Promise<[Factory, WebAssembly.Module]> {
  const script = await import(pathToFileURL(require.resolve('libraw-wasm/dist/libraw.js')).href);
  return [
    script.default,
    await WebAssembly.compile(await readFile(require.resolve('libraw-wasm/dist/libraw.wasm'))),
  ];
}

/** As with the other libraries, each file gets an instance of its own. */
async function newProcessor(): Promise<Processor> {
  loaded ??= load();
  const [create, module] = await loaded;
  const instantiateWasm = (
    imports: WebAssembly.Imports,
    done: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
  ) => done(new WebAssembly.Instance(module, imports), module);
  const { LibRaw } = await create({ print() {}, printErr() {}, instantiateWasm });
  return new LibRaw();
}

/** The orientation for each of dcraw's codes, whose bits mean mirror across, mirror down and transpose. */
const ORIENTATIONS: readonly Orientation[] = [1, 2, 4, 3, 5, 8, 6, 7];

export interface Sensor extends Size {
  readonly orientation: Orientation;
  /** Each of its pixels has one colour, so that a picture of half the size needs no interpolation. */
  readonly isMosaic: boolean;
  /**
   * Gives linear light with sRGB's primaries, from the file or from a copy of it in another coding. Unless the stated level
   * of white is trusted, a brightest sample that is near it counts as white, which keeps clipped highlights from turning pink.
   */
  develop(file: Buffer, halved: boolean, trustsWhite: boolean): Raster;
}

/** LibRaw's settings: the camera's white balance, linear light at 16 bits and at its own brightness, and no turning. */
const DEVELOPING = {
  useCameraWb: true,
  noAutoBright: true,
  gamm: [1, 1, 0, 0, 0, 0],
  outputBps: 16,
  userFlip: 0,
};

function develop(processor: Processor, file: Buffer, halfSize: boolean, trustsWhite: boolean): Raster {
  const image = attempt(() => {
    processor.open(file, { ...DEVELOPING, halfSize, ...(trustsWhite && { adjustMaximumThr: 0 }) });
    return processor.imageData();
  });
  // Without any data to read, LibRaw may succeed.
  if (!image?.data.some(Boolean))
    throw damaged(
      FORMAT,
      "its sensor's data is cut short or in an unknown coding, and it has no JPEG of full size",
    );
  return { width: image.width, height: image.height, channels: image.colors, data: image.data };
}

/** Undefined if LibRaw does not know the camera. The size is the developed picture's, before its orientation. */
export async function openSensor(file: Buffer): Promise<Sensor | undefined> {
  const processor = await newProcessor();
  const facts = attempt(() => {
    processor.open(file, {});
    return processor.metadata(true);
  });
  if (!facts) return undefined;
  const { flip, pixel_aspect: aspect, filters } = facts;
  const [width, height] = flip >= 5 ? [facts.height, facts.width] : [facts.width, facts.height];
  return {
    // LibRaw stretches pixels that are not square.
    width: aspect > 1 ? Math.round(width * aspect) : width,
    height: aspect < 1 ? Math.round(height / aspect) : height,
    orientation: ORIENTATIONS[flip] ?? 1,
    isMosaic: filters !== 0,
    develop: (...request) => develop(processor, ...request),
  };
}
