import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { damaged, TruesizeError } from '../../base/errors.ts';
import { WASM_PAGE_BYTES } from '../../base/wasm.ts';

const require = createRequire(import.meta.url);

interface Hooks {
  print(line: string): void;
  printErr(line: string): void;
  instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object;
}

interface WasmPackage {
  /** The Emscripten script, as a module specifier. */
  readonly script: string;
  /** The name of the export that builds an instance, if that is not the module itself. */
  readonly factory?: string;
  readonly wasm: string;
}

export interface StartOptions {
  /** Takes each line that the library would have printed. */
  readonly log?: (line: string) => void;
  /** Bytes to add to the heap before it starts. They cost nothing until they are written. */
  readonly extraMemory?: number;
}

/**
 * Gives a function that starts a new instance of a library, which is loaded and compiled on first use.
 * Each file gets its own instance: WebAssembly memory never shrinks, and a library that has aborted is
 * unusable, so dropping the instance is the only complete clean-up. Starting one takes milliseconds.
 */
export function wasmLibrary<Api>(source: WasmPackage): (options?: StartOptions) => Promise<Api> {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return async ({ log = () => {}, extraMemory = 0 } = {}) => {
    compiled ??= readFile(require.resolve(source.wasm)).then((bytes) => WebAssembly.compile(bytes));
    const module = await compiled;
    const script = require(source.script);
    const factory: (hooks: Hooks) => Promise<Api> = source.factory ? script[source.factory] : script;
    return factory({
      print: log,
      printErr: log,
      instantiateWasm(imports, done) {
        const instance = new WebAssembly.Instance(module, imports);
        for (const item of Object.values(instance.exports)) {
          if (item instanceof WebAssembly.Memory) item.grow(Math.ceil(extraMemory / WASM_PAGE_BYTES));
        }
        done(instance);
        return instance.exports;
      },
    });
  };
}

export const outOfLibraryMemory = (format: string): TruesizeError =>
  new TruesizeError('too_costly', `The image needs more memory than the ${format} library can address.`);

/** Runs calls into a library. A trap, an abort or a C++ exception there is reported as a damaged file. */
export function guarded<Result>(format: string, calls: () => Result): Result {
  try {
    return calls();
  } catch (error) {
    throw error instanceof TruesizeError ? error : damaged(format, 'the decoder gave up on it', error);
  }
}
