import { availableParallelism, totalmem } from 'node:os';
import type { Resolved } from '../options/parameter.ts';
import type { SERVICE_VARIABLES } from './service.ts';
import type { STORAGE_VARIABLES } from './storage.ts';

const MIB = 2 ** 20;

/** The memory that the service's process and each worker hold before any image comes. */
const SERVICE_BYTES = 96 * MIB;
const WORKER_BYTES = 40 * MIB;

/** With less memory than this each, more workers would only wait for it. */
const BYTES_PER_WORKER = 192 * MIB;

const MEMORY_CACHE_BYTES = 64 * MIB;
const FOLDER_CACHE_BYTES = 1024 * MIB;
const SOURCE_CACHE_BYTES = 128 * MIB;

/** Shares of the memory that the processes and the caches leave. The rest is for garbage that has not been collected yet. */
const JOBS_SHARE = 0.6;
const INTAKE_SHARE = 0.2;

/** One file may take at most this share of the memory for incoming files. */
const LARGEST_FILE_SHARE = 0.75;

/** Node gives 0 or a vast number where there is no container, or it has no limit. */
const availableMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** How the machine, or the container, is divided. */
export function sharesOf(config: Resolved<typeof SERVICE_VARIABLES & typeof STORAGE_VARIABLES>) {
  const available = availableMemory();
  const workers =
    config.TRUESIZE_WORKERS ??
    Math.max(1, Math.min(availableParallelism(), Math.floor(available / BYTES_PER_WORKER)));
  const atMost = (bytes: number) => Math.min(bytes, Math.floor(available / 16));
  const inMemory = config.TRUESIZE_CACHE === 'memory';
  const cacheBytes =
    config.TRUESIZE_CACHE_SIZE ?? (inMemory ? atMost(MEMORY_CACHE_BYTES) : FOLDER_CACHE_BYTES);
  const sourceCacheBytes = config.TRUESIZE_SOURCE_CACHE_SIZE ?? atMost(SOURCE_CACHE_BYTES);
  const fixed = SERVICE_BYTES + workers * WORKER_BYTES + sourceCacheBytes + (inMemory ? cacheBytes : 0);
  const spare = Math.max(available / 4, available - fixed);
  const intakeBytes = config.TRUESIZE_INTAKE_MEMORY ?? Math.floor(INTAKE_SHARE * spare);
  return {
    workers,
    cacheBytes,
    sourceCacheBytes,
    jobBytes: config.TRUESIZE_MEMORY ?? Math.floor(JOBS_SHARE * spare),
    intakeBytes,
    fileBytes: Math.min(config.TRUESIZE_MAX_BYTES, Math.floor(LARGEST_FILE_SHARE * intakeBytes)),
  };
}

export type Shares = ReturnType<typeof sharesOf>;
