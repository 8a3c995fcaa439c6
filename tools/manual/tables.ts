import { ROUTES } from '../../routes/index.ts';
import { VARIABLES } from '../../src/config.ts';
import { PROBLEMS } from '../../src/http/problem.ts';
import { PICTURE_GROUPS, PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';
import type { Parameters } from '../../src/options/parameter.ts';
import { code, table } from './markdown.ts';

const parameterTable = (parameters: Parameters): string =>
  table(
    ['Name', 'Value', 'Default', 'Meaning'],
    Object.entries(parameters).map(([name, { aliases = [], value, summary, default: typed }]) => [
      [name, ...aliases].map(code).join(', '),
      value.schema.type === 'boolean' ? 'boolean' : value.expects,
      typed === undefined ? '' : code(typed),
      summary,
    ]),
  );

/** Those that are not about the picture, from every route. */
const requestParameters = (): Parameters =>
  Object.fromEntries(
    ROUTES.flatMap(({ parameters = {} }) => Object.entries(parameters)).filter(
      ([name]) => !(name in PICTURE_PARAMETERS),
    ),
  );

export const parameterTables = (): string =>
  Object.entries({ ...PICTURE_GROUPS, 'Sources, delivery and other routes': requestParameters() })
    .map(([heading, parameters]) => `## ${heading}\n\n${parameterTable(parameters)}`)
    .join('\n\n');

export const variableTable = (): string => parameterTable(VARIABLES);

export const routeTable = (): string =>
  table(
    ['Route', 'Job'],
    ROUTES.map(({ methods, path, summary }) => [code(`${methods.join(', ')} ${path}`), `${summary}.`]),
  );

export const errorTable = (): string =>
  table(
    ['Status', '`code`', 'When'],
    Object.entries(PROBLEMS).map(([name, { status, when }]) => [String(status), code(name), when]),
  );
