import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);

/** Looks for the file on disk, since few packages export their package.json. */
function installedVersion(name: string): string | undefined {
  const candidates = (require.resolve.paths(name) ?? []).map((folder) => join(folder, name, 'package.json'));
  const path = candidates.find(existsSync);
  return path && require(path).version;
}

/**
 * The versions of all code that could change an output, apart from the libraries inside sharp, which only a worker can
 * tell. It names every dependency, so that a new decoder cannot be forgotten. A test fails if our own output changes
 * under one version.
 */
export function releaseVersions(): string[] {
  const { version, dependencies } = require('truesize/package.json');
  const { v8, zlib } = process.versions;
  return [
    version,
    process.arch,
    v8,
    zlib,
    ...Object.keys(dependencies).map((name) => `${name} ${installedVersion(name)}`),
  ];
}
