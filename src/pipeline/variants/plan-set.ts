import { LAYOUTS } from '../../base/layout.ts';
import { areaOf } from '../../base/raster.ts';
import type { SourceImage } from '../../codecs/reader.ts';
import { frameBytes } from '../../operations/operation.ts';
import { heldBytesOf, unite } from '../../resample/planes/held.ts';
import type { Limits } from '../limits.ts';
import { placeholderPass } from '../placeholders.ts';
import type { Cost } from '../plan/cost.ts';
import { isLossy } from '../plan/format.ts';
import { encoderBytes, OUTPUT_COPIES, rasterBytes } from '../plan/memory.ts';
import type { Plan } from '../plan/plan.ts';
import { layoutsFor } from '../run/core.ts';
import { frameCountOf } from '../run/work.ts';
import type { Path } from '../source/path.ts';
import { partOf } from '../source/remembered.ts';
import type { Holding } from './held-source.ts';

/** How the outputs of one opened source share its decoding, with their time and memory together. */
export interface SetPlan {
  readonly holding: Holding;
  readonly costs: readonly Cost[];
  /** What is held while any one output is made, besides what its own plan counts. */
  readonly heldBytes: number;
  readonly memory: number;
  /** What is left to be collected once the outputs are written: the source's parts and the pictures. */
  readonly spentBytes: number;
}

/** A stream is decoded again for each output sooner than take more than this share of the memory. */
const HELD_SHARE = 1 / 2;

/** Outputs wait for a free core to encode them only while they take no more than this together. */
export const mostWaitingBytes = ({ maxMemory }: Limits): number => Math.min(96 * 2 ** 20, maxMemory / 8);

export const pixelsOf = (plan: Plan): number => areaOf(plan.scene.geometry.output) * frameCountOf(plan);

const pictureBytes = (plan: Plan): number =>
  frameBytes({ ...plan.scene.geometry.output, ...LAYOUTS[plan.layout] }) * frameCountOf(plan);

/** What an output takes from when it is drawn until it is encoded. */
export const waitingBytes = (plan: Plan): number =>
  OUTPUT_COPIES * pictureBytes(plan) + encoderBytes(plan.format, plan.options, plan.scene.geometry.output);

/** A lossy file seldom takes more than this share of its pixels' bytes. */
const LOSSY_SHARE = 1 / 6;

export const fileBytes = (plan: Plan): number =>
  pictureBytes(plan) * (isLossy(plan.format.writer, plan.options) ? LOSSY_SHARE : 1);

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, one) => total + one, 0);

function planesToHold({ header, offers }: SourceImage, plans: readonly Plan[]): Holding['planes'] {
  const planes = offers?.planes;
  const readers = plans.filter(({ path }) => partOf(path) === 'planes');
  // A source that loads its planes holds them itself.
  if (!planes || planes.load || readers.length === 0) return undefined;
  const wanted = readers.map(({ core, path }) =>
    layoutsFor(planes, core, path.name === 'planes' ? path.format : undefined),
  );
  // A probe may yet move a crop.
  const mayMove = readers.some(
    ({ options }) => options.fit === 'cover' && typeof options.position === 'string',
  );
  return unite([unite(wanted, mayMove), layoutsFor(planes, placeholderPass(header))]);
}

/** The bytes of a part that stay once it has been decoded. */
function bytesOfPart({ header, offers }: SourceImage, { path }: Plan): number {
  if (partOf(path) === 'planes') return areaOf(header) * (offers?.planes?.heldPerPixel ?? 0);
  if (path.name === 'rendition') return rasterBytes(header, path.size);
  if (path.name === 'shrunk') return rasterBytes(header) / path.factor ** 2;
  return path.name === 'frames' ? rasterBytes(header) : 0;
}

/** A drawing is drawn again for its placeholders, this many pixels long. */
const DRAWN_SIDE = 400;

/** The placeholders read what an output has decoded already, and the cheapest form of that. `plans` start with the largest. */
export function placeholderPath({ header }: SourceImage, plans: readonly Plan[]): Path {
  const [{ path }] = plans;
  if (plans.some((plan) => partOf(plan.path) === 'planes')) return { name: 'planes-to-rgb' };
  if (path.name !== 'drawing') return path;
  const scale = DRAWN_SIDE / Math.max(header.width, header.height);
  const [width, height] = [header.width, header.height].map((side) => Math.ceil(side * scale));
  return { name: 'drawing', size: { width, height } };
}

export function planSet(image: SourceImage, plans: readonly Plan[], limits: Limits): SetPlan {
  const { header } = image;
  const readersOf = (part: string) => plans.filter(({ path }) => partOf(path) === part);
  const planes = planesToHold(image, plans);
  const streams = {
    planes: planes ? heldBytesOf(planes) : 0,
    // Where there are planes, the placeholders read those.
    rows: readersOf('rows').length > (planes ? 1 : 0) ? rasterBytes(header) : 0,
    animation:
      plans.filter(({ animation }) => animation).length > 1 ? rasterBytes(header, header, header.frames) : 0,
  };
  const streamBytes = sum(Object.values(streams));
  const holds = streamBytes <= HELD_SHARE * limits.maxMemory;
  const heldStreamBytes = holds ? streamBytes : 0;
  const isDecodedAgain = (plan: Plan) =>
    !holds && (plan.animation || plan.path.name === 'rows' || (planes && partOf(plan.path) === 'planes'));
  const firsts = plans.filter((plan) => readersOf(partOf(plan.path))[0] === plan);
  const wholeParts = (except?: Plan) =>
    sum(
      firsts
        .filter(({ path }) => !except || partOf(path) !== partOf(except.path))
        .map((plan) => bytesOfPart(image, plan)),
    );
  const heldBytes = heldStreamBytes + Math.min(mostWaitingBytes(limits), sum(plans.map(waitingBytes)));
  return {
    holding: holds ? { planes, rows: streams.rows > 0, animation: streams.animation > 0 } : {},
    // A plan's first cost is its decoding.
    costs: plans.flatMap((plan) => plan.costs.slice(firsts.includes(plan) || isDecodedAgain(plan) ? 0 : 1)),
    heldBytes,
    spentBytes: heldStreamBytes + wholeParts() + sum(plans.map(pictureBytes)),
    memory: heldBytes + Math.max(0, ...plans.map((plan) => plan.memory + wholeParts(plan))),
  };
}
