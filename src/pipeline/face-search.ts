import { turnedSize, turnForOrientation } from '../base/orientation.ts';
import type { Raster, Region, Size } from '../base/raster.ts';
import { areaOf } from '../base/raster.ts';
import type { SourceImage } from '../codecs/reader.ts';
import { detectFaces, searchedSize } from '../faces/detect.ts';
import { wholePixels } from '../faces/look.ts';
import type { Axes } from '../geometry/axes.ts';
import { type Face, intersection } from '../geometry/faces.ts';
import type { Options } from '../options/options.ts';
import { wholeAxis } from '../resample/axis.ts';
import type { Host, Job } from './host.ts';
import { decodedBytes } from './plan/memory.ts';
import type { Plan } from './plan/plan.ts';
import { forDisplay } from './plan/tones.ts';
import { resampleFrame } from './run/core.ts';
import { admit, withTones } from './run/run.ts';
import type { CorePass, Work } from './run/work.ts';
import { decodeFrames } from './source/decode.ts';
import type { Facts } from './source/facts.ts';
import type { Frame, Frames } from './source/frames.ts';
import { displayedSize } from './source/open.ts';
import type { Path } from './source/path.ts';

type Draft = Work & Pick<Plan, 'path' | 'searched'>;

/** A page is drawn no larger than this to search a small part of it. */
const LONGEST_DRAWN_SIDE = 2048;
const MOST_HELD_BYTES = 32 * 2 ** 20;

/** Resamples to the size that the detector wants, in one way whatever the request, so that all agree on the faces. */
function searchPass({ x, y }: Axes, orientation: CorePass['orientation']): CorePass {
  const { width, height } = searchedSize({ width: x.extent, height: y.extent });
  const axes = { x: { ...x, size: width }, y: { ...y, size: height } };
  return { axes, orientation, kernel: 'lanczos3', linear: false, type: 'uint8' };
}

function drawnSize({ axes: { x, y }, orientation }: CorePass): Size {
  const scale = Math.min(x.size / x.extent, LONGEST_DRAWN_SIDE / Math.max(x.length, y.length));
  return turnedSize({ width: Math.ceil(x.length * scale), height: Math.ceil(y.length * scale) }, orientation);
}

/** The path of a decode for the search alone. There is none where the runner can use the search's frame too. */
function separatePath({ path }: Draft, pass: CorePass, facts: Facts, zooms: boolean): Path | undefined {
  const { offers: { planes, rows } = {}, probedPath } = facts;
  const { x, y } = pass.axes;
  if (probedPath) return undefined;
  switch (path.name) {
    case 'drawing':
      return { name: 'drawing', size: drawnSize(pass) };
    case 'planes':
    case 'planes-to-rgb':
    case 'rows': {
      const reduces = planes && Math.min(x.extent / x.size, y.extent / y.size) > planes.leastReduction;
      return { name: reduces || !rows ? 'planes-to-rgb' : 'rows' };
    }
    // These have too few pixels for a closer crop than the draft's.
    case 'shrunk':
    case 'rendition':
      return zooms ? path : undefined;
    default:
      return undefined;
  }
}

/** Rows that cannot be reduced as they are read would cost a whole second decode, so a modest picture is held instead. */
function draftFor(facts: Facts, plan: (facts: Facts) => Draft): Draft {
  const draft = plan(facts);
  const isHeld =
    draft.path.name === 'rows' && !facts.offers?.planes && decodedBytes(facts.header) <= MOST_HELD_BYTES;
  return isHeld ? plan({ ...facts, probedPath: { name: 'frames' } }) : draft;
}

/** Finds the faces in a source's first frame. `shared` gives the frames that the runner will take over. */
export async function searchFaces(
  image: SourceImage,
  facts: Facts,
  { options, plan }: { readonly options: Options; plan(facts: Facts): Draft },
  job: Job,
  shared: (draft: Draft) => Frames,
): Promise<Partial<Facts>> {
  const { faceZoom: zoom, enlarge } = options;
  const draft = draftFor(facts, plan);
  const [{ core }] = draft.branches;
  if (!draft.searched || !core) return {};
  const pass = searchPass(draft.searched, core.orientation);
  const path = separatePath(draft, pass, facts, zoom > 0);
  const frames = path ? decodeFrames(image, path, false, job) : shared(draft);
  const reduce = (frame: Frame) => resampleFrame(withTones(frame, draft), pass, job.host);
  try {
    await admit(draft, job);
    const [frame] = await job.watch.time('decode', () => frames.lookAhead(1));
    const faces = await job.watch.time('resample', async () =>
      detectFaces(await reduce(frame), { width: 1, height: 1 }),
    );
    const focus = faces.length > 0 ? { faces, zoom, enlarge } : undefined;
    return path ? { focus } : { focus, probedPath: draft.path };
  } finally {
    if (path) await frames.close();
  }
}

/** A face in whole displayed pixels, cut to the picture. */
export type FoundFace = Region & Pick<Face, 'confidence'>;

/** The faces in a frame that is decoded already, largest first. */
export async function listFaces(raster: Raster, image: SourceImage, host: Host): Promise<FoundFace[]> {
  const { header } = image;
  const whole = { x: 0, y: 0, ...displayedSize(header) };
  const axes = { x: wholeAxis(whole.width, whole.width), y: wholeAxis(whole.height, whole.height) };
  // Floats stay floats until their tones are mapped.
  const type = header.sampleType === 'float32' ? header.sampleType : 'uint8';
  const pass = { ...searchPass(axes, turnForOrientation(header.orientation)), type } as const;
  const small = await resampleFrame({ kind: 'raster', raster }, pass, host);
  const upright = { ...image, header: { ...header, orientation: 1 } } as const;
  return detectFaces(await forDisplay(small, upright), whole)
    .map((face) => ({
      ...wholePixels(intersection(face, whole)),
      confidence: Number(face.confidence.toFixed(3)),
    }))
    .sort((a, b) => areaOf(b) - areaOf(a));
}
