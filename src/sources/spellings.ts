import type { Source } from './source.ts';

/**
 * macOS stores an accented letter as a letter and an accent, and most other systems as one character. This gives a path
 * as typed, and then in both forms: whole, and with only the file's name changed. A path in ASCII has one spelling.
 */
export function spellingsOf(path: string): string[] {
  const at = path.lastIndexOf('/') + 1;
  const inForm = (form: string) => [path.normalize(form), path.slice(0, at) + path.slice(at).normalize(form)];
  return [...new Set([path, ...inForm('NFD'), ...inForm('NFC')])];
}

export function firstThatExists([first, ...others]: readonly Source[]): Source {
  if (others.length === 0) return first;
  return {
    ...first,
    read: (...request) =>
      first
        .read(...request)
        .catch((error) =>
          error.code === 'not_found' ? firstThatExists(others).read(...request) : Promise.reject(error),
        ),
  };
}
