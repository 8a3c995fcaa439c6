import cors from '@fastify/cors';
import type { FastifyInstance } from 'fastify';
import type { Config } from '../config.ts';
import { IMAGE_HEADERS } from './image-reply.ts';
import { REQUEST_ID } from './tracing.ts';

const PREFLIGHT_SECONDS = 86_400;

export function allowCrossOrigin(app: FastifyInstance, { TRUESIZE_CORS_ORIGINS: origins }: Config): void {
  if (!origins) return;
  app.register(cors, {
    origin: origins.includes('*') ? '*' : origins,
    exposedHeaders: [...Object.keys(IMAGE_HEADERS), 'Retry-After', REQUEST_ID],
    maxAge: PREFLIGHT_SECONDS,
    strictPreflight: false,
  });
}
