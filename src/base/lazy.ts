import { createRequire } from 'node:module';

/** A package that is loaded on first use, so that a job with no need of it does not wait for it. */
export function lazy<Exports>(name: string, prepare?: (exports: Exports) => void): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    if (loaded) return loaded;
    loaded = createRequire(import.meta.url)(name) as Exports;
    prepare?.(loaded);
    return loaded;
  };
}
