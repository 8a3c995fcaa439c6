import type { Colour, Raster, Size } from '../base/raster.ts';
import { areaOf, bytesPerSample } from '../base/raster.ts';
import type { PixelShape } from '../base/rows.ts';
import type { Axes } from '../geometry/axes.ts';
import type { Geometry, Projection } from '../geometry/geometry.ts';
import type { Ripmap } from '../resample/sphere/ripmap.ts';
import { channelsWith, isNeutral } from './convert.ts';

/** What is known of the frames between two steps, before any pixel exists. */
export interface Shape extends PixelShape {
  /** Colours that were given in sRGB have been put in, so either they or the picture must be converted. */
  readonly hasSrgbColours?: boolean;
  /** A step has run since the core. */
  readonly edited?: boolean;
}

/** A second image, with its displayed size. */
export interface Overlay extends PixelShape {
  /** Gives it at any size, upright and in sRGB. */
  draw(size: Size): Promise<Raster>;
}

export interface CaptionStyle {
  /** The font's size in pixels. */
  readonly size: number;
  /** The share of a line's spare room that lies left of it. */
  readonly alignment: number;
  readonly colour: Colour;
  readonly background: Colour;
}

/** Lines of text with their box. */
export interface TextBlock extends Size, Pick<CaptionStyle, 'size'> {
  /** The drawing is larger than the block by this many pixels on each side. */
  readonly bleed: number;
  draw(): Promise<Raster>;
}

/** Text whose glyphs have been chosen, and which has no size yet. */
export interface Caption {
  readonly warnings: readonly string[];
  /** It holds emoji, which do not take the text's colour. */
  readonly hasOwnColours: boolean;
  /** With other fonts on the machine, it could look different. */
  readonly dependsOnHost: boolean;
  /** Wraps the text, and then shrinks it, until it fits the room. */
  fit(room: Size, style: CaptionStyle): TextBlock;
}

/** What the plan has settled that operations go by. */
export interface Scene {
  readonly geometry: Geometry;
  /** The axes of the canvas, which carry its edge rules. */
  readonly surface: Axes;
  readonly projection?: Projection;
  /** The pixel ratio that the framing could meet. */
  readonly dpr: number;
  readonly overlay?: Overlay;
  readonly caption?: Caption;
  /** Set for a gain map. Whatever a step paints into it has this colour. */
  readonly silhouette?: Colour;
  /** The colour profile to convert from. Absent where the pixels stay as they are. */
  readonly convertFrom?: Uint8Array;
  /** The profile that the pixels are in from then on, where colours that are given in sRGB must be converted to it. */
  readonly profile?: Uint8Array;
  /** Converts a picture from sRGB to `profile`. */
  readonly fromSrgb?: (raster: Raster) => Raster;
}

/** What steps need at run time besides the frame. The runner makes one for each frame that leaves the core. */
export interface StepContext {
  /** Smaller copies of a sphere, which all views of the frame share. */
  ripmap?: Ripmap;
  /** How much of each pixel of the latest view the source covers. */
  coverage?: Uint8Array;
}

/** The time that a step takes. It errs low, since it only serves to refuse jobs that have no chance. */
export interface StepCost {
  /** Completes "Most of that is … 10 by 20 pixels". */
  readonly cause: string;
  readonly size: Size;
  readonly nanosecondsPerFrame: number;
  readonly setupNanoseconds?: number;
}

export const costPerPixel = (cause: string, size: Size, nanoseconds: number): StepCost => ({
  cause,
  size,
  nanosecondsPerFrame: areaOf(size) * nanoseconds,
});

/** An operation as it is planned for one job. */
export interface Step {
  /**
   * What it reads to make a row. A `row` step reads that row alone, without knowing where it lies, so the runner may
   * give it a band of the frame. A `window` step also reads nearby rows, and a `frame` step may read any.
   */
  readonly access: 'row' | 'window' | 'frame';
  /** What it changes in the shape. */
  readonly changes?: Partial<Shape>;
  /** Left out where the step costs about as much as copying the frame. */
  readonly cost?: StepCost;
  /** The memory that it holds besides its input and its output. */
  readonly bytes?: number;
  /** It makes no colour that its input lacks, so a source's palette still describes the picture. */
  readonly keepsColours?: boolean;
  /** It moves or covers parts of the picture, so a gain map must go through it too. */
  readonly movesPixels?: boolean;
  /** Whole sentences on what it cannot do as it was asked. */
  readonly warnings?: readonly string[];
  /** Never changes the raster that it is given. */
  run(frame: Raster, context: StepContext): Raster | Promise<Raster>;
}

/** Plans a step from the shape that reaches it and its own options. Gives undefined where it has nothing to do. */
export type Operation<Own, Where = Scene> = (input: Shape, options: Own, scene: Where) => Step | undefined;

/** Plans each operation in turn, on the shape that the one before it leaves. */
export function planSteps<Options, Where>(
  operations: readonly Operation<Options, Where>[],
  input: Shape,
  options: Options,
  scene: Where,
): { steps: Step[]; output: Shape } {
  const steps: Step[] = [];
  let output = input;
  for (const operation of operations) {
    const step = operation(output, options, scene);
    if (!step) continue;
    steps.push(step);
    output = { ...output, ...step.changes, edited: true };
  }
  return { steps, output };
}

/** Black and white are the only colours that are the same in every profile. */
export const dependsOnProfile = (colour: Colour): boolean => !isNeutral(colour) || colour[0] % 255 !== 0;

/** What filling a part of the picture with a colour changes in its shape. */
export const filledWith = ({ channels, hasSrgbColours }: Shape, colour: Colour): Partial<Shape> => ({
  channels: channelsWith(channels, colour),
  hasSrgbColours: hasSrgbColours || dependsOnProfile(colour),
});

/** The memory to allow for one frame. Grey counts as RGB, which a later step or an encoder may make of it. */
export const frameBytes = ({ width, height, channels, type }: PixelShape): number =>
  width * height * Math.max(3, channels) * bytesPerSample(type);
