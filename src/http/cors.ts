import cors from '@fastify/cors';
import type { FastifyInstance } from 'fastify';
import type { Config } from '../config.ts';
import { IMAGE_HEADERS } from './image-reply.ts';

const PREFLIGHT_SECONDS = 86_400;

export function allowCrossOrigin(app: FastifyInstance, { TRUESIZE_CORS_ORIGINS: origins }: Config): void {
  if (!origins) return;
  app.register(cors, {
    origin: origins.includes('*') ? '*' : origins,
    exposedHeaders: [...Object.keys(IMAGE_HEADERS), 'Retry-After'],
    maxAge: PREFLIGHT_SECONDS,
    strictPreflight: false,
  });
}
