import type { Route } from '../src/http/route.ts';
import { health } from './health.ts';
import { openapi } from './openapi.ts';
import { resize } from './resize.ts';

export const ROUTES: readonly Route[] = [resize, health, openapi];
