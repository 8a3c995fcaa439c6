import { readFileSync } from 'node:fs';
import { withSection } from './manual/markdown.ts';
import { errorTable, parameterTables, routeTable, variableTable } from './manual/tables.ts';
import { openapiDocument } from './openapi/document.ts';

const page = (path: string, sections: Record<string, string>): [string, string] => [
  path,
  Object.entries(sections).reduce(
    (text, [name, content]) => withSection(text, name, content),
    readFileSync(path, 'utf8'),
  ),
];

/** Each committed file that derives from the declarations, with what it should hold. */
export const generatedFiles = (): [path: string, content: string][] => [
  ['openapi.yaml', openapiDocument()],
  page('docs/api.md', { routes: routeTable(), errors: errorTable() }),
  page('docs/parameters.md', { parameters: parameterTables() }),
  page('docs/configuration.md', { variables: variableTable() }),
];
