import type { Route } from '../src/http/route.ts';
import { analysis } from './analysis.ts';
import { canvas } from './canvas.ts';
import { docs } from './docs.ts';
import { health } from './health.ts';
import { image, purge } from './image.ts';
import { imgproxy } from './imgproxy.ts';
import { ipx } from './ipx.ts';
import { metadata } from './metadata.ts';
import { metrics } from './metrics.ts';
import { next } from './next.ts';
import { openapi } from './openapi.ts';
import { assets, playground } from './playground.ts';
import { ready } from './ready.ts';
import { resize } from './resize.ts';
import { tiles } from './tiles.ts';
import { variants } from './variants.ts';

export const ROUTES: readonly Route[] = [
  resize,
  variants,
  image,
  purge,
  tiles,
  imgproxy,
  next,
  ipx,
  metadata,
  analysis,
  canvas,
  health,
  ready,
  metrics,
  openapi,
  docs,
  playground,
  assets,
];
