import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { generatedFiles } from '../tools/generated-files.ts';

it.each(generatedFiles())('%s is what `npm run generate` makes', (path, content) => {
  expect(readFileSync(path, 'utf8')).toBe(content);
});
