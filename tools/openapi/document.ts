import { readFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { ROUTES } from '../../routes/index.ts';
import { FIELDS_SCHEMA, pathItemFor, TAGS } from './operations.ts';
import { SHARED_PARAMETERS } from './parameters.ts';
import { PROBLEM_SCHEMA, problemResponses } from './problems.ts';
import { SHARED_HEADERS, SHARED_RESPONSES } from './responses.ts';

const { version, description, license } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
);

const ABOUT = `${description}.

Names and keywords are case-insensitive, unlike paths and URLs. Values are trimmed. A boolean is true when it is given
with no value; for any other parameter an empty value means "not given". Parameter order never matters. Every GET also answers HEAD.`;

export function openapiDocument(): string {
  const document = {
    openapi: '3.1.0',
    info: { title: 'truesize', version, description: ABOUT, license: { name: license, identifier: license } },
    servers: [{ url: '.', description: 'The service that gave this document.' }],
    tags: TAGS,
    paths: Object.fromEntries(
      ROUTES.map(({ path }) => [
        path,
        Object.assign({}, ...ROUTES.filter((route) => route.path === path).map(pathItemFor)),
      ]),
    ),
    components: {
      securitySchemes: {
        apiKey: { type: 'http', scheme: 'bearer', description: 'One of `TRUESIZE_API_KEYS`.' },
      },
      parameters: SHARED_PARAMETERS,
      headers: SHARED_HEADERS,
      responses: { ...SHARED_RESPONSES, ...problemResponses() },
      schemas: { Fields: FIELDS_SCHEMA, Problem: PROBLEM_SCHEMA },
    },
  };
  const yaml = stringify(document, { aliasDuplicateObjects: false, lineWidth: 110, version: '1.1' });
  return `# Generated from the declarations in src and routes by \`npm run generate\`.\n${yaml}`;
}
