import { statfsSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { attempt } from '../base/attempt.ts';
import { indexBytesFor } from '../delivery/cache/folder-index.ts';
import type { Resolved } from '../options/parameter.ts';
import { LARGEST_FILE_SHARE } from '../workers/turns.ts';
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

/**
 * Shares of the memory that the processes and the caches leave. The rest is for the standby worker, and for what
 * jobs leave behind.
 */
const JOBS_SHARE = 0.6;
const INTAKE_SHARE = 0.2;

/** Everyday jobs leave this much behind, and a worker that was replaced for it would never get warm. */
const LEAST_LEFTOVER_BYTES = 32 * MIB;

/** With less to share than this, two workers that each compile a large library would exceed the container. */
const FRUGAL_BELOW_BYTES = 512 * MIB;

const MOST_DISK_BYTES = 4096 * MIB;

/** Linux's numbers for tmpfs and ramfs, whose files count as the container's memory. */
const MEMORY_FILE_SYSTEMS = [0x01021994, 0x858458f6];

/** Half of what is free in the temporary folder is left for decoded images, and for other programs. */
function availableDisk(): number {
  const disk = attempt(() => statfsSync(tmpdir()));
  if (!disk || MEMORY_FILE_SYSTEMS.includes(disk.type)) return 0;
  return Math.min(MOST_DISK_BYTES, Math.floor((disk.bavail * disk.bsize) / 2));
}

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
  const inFolder = typeof config.TRUESIZE_CACHE === 'object' && config.TRUESIZE_CACHE.kind === 'folder';
  const cacheIndexBytes = inFolder ? atMost(indexBytesFor(cacheBytes)) : 0;
  const caches = sourceCacheBytes + (inMemory ? cacheBytes : cacheIndexBytes);
  const fixed = SERVICE_BYTES + workers * WORKER_BYTES + caches;
  const spare = Math.max(available / 4, available - fixed);
  const intakeBytes = config.TRUESIZE_INTAKE_MEMORY ?? Math.floor(INTAKE_SHARE * spare);
  const diskBytes = config.TRUESIZE_DISK ?? availableDisk();
  const remainder = (1 - JOBS_SHARE - INTAKE_SHARE) * spare;
  return {
    workers,
    hasStandby: remainder >= WORKER_BYTES,
    isFrugal: spare < FRUGAL_BELOW_BYTES,
    leftoverBytes: Math.max(LEAST_LEFTOVER_BYTES, Math.floor((remainder - WORKER_BYTES) / workers)),
    intakeDiskBytes: Math.floor(diskBytes / 2),
    cubeDiskBytes: Math.floor(diskBytes / 2),
    cacheIndexBytes,
    cacheBytes,
    sourceCacheBytes,
    jobBytes: config.TRUESIZE_MEMORY ?? Math.floor(JOBS_SHARE * spare),
    intakeBytes,
    fileBytes: Math.min(config.TRUESIZE_MAX_BYTES, Math.floor(LARGEST_FILE_SHARE * intakeBytes)),
  };
}

export type Shares = ReturnType<typeof sharesOf>;
