import { readFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { ROUTES } from '../../routes/index.ts';
import { operationFor, pathOf, SHARED } from './operations.ts';
import { PROBLEM_SCHEMA, problemResponses } from './problems.ts';

const { version, description, license } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
);

const ABOUT = `${description}.

Names and values are case-insensitive, and values are trimmed. A boolean is true when it is given with no value;
for any other parameter an empty value means "not given". Parameter order never matters.`;

export function openapiDocument(): string {
  const paths = ROUTES.map((route) => [
    pathOf(route),
    Object.fromEntries(route.methods.map((method) => [method.toLowerCase(), operationFor(route, method)])),
  ]);
  const document = {
    openapi: '3.1.0',
    info: { title: 'truesize', version, description: ABOUT, license: { name: license, identifier: license } },
    servers: [{ url: '.', description: 'The service that gave this document.' }],
    paths: Object.fromEntries(paths),
    components: {
      ...SHARED,
      responses: { ...SHARED.responses, ...problemResponses() },
      schemas: { ...SHARED.schemas, Problem: PROBLEM_SCHEMA },
    },
  };
  const yaml = stringify(document, { aliasDuplicateObjects: false, lineWidth: 110, version: '1.1' });
  return `# Generated from the declarations in src and routes by \`npm run generate\`.\n${yaml}`;
}
