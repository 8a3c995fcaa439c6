import { ROUTES } from '../../routes/index.ts';
import { VARIABLE_GROUPS } from '../../src/config.ts';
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
    // Other services' parameters, and those of tiles, have pages of their own.
    ROUTES.filter(({ path }) => !/^\/(_|tiles)/.test(path))
      .flatMap(({ parameters = {} }) => Object.entries(parameters))
      .filter(([name]) => !(name in PICTURE_PARAMETERS)),
  );

const groupTables = (groups: Record<string, Parameters>): string =>
  Object.entries(groups)
    .map(([heading, parameters]) => `## ${heading}\n\n${parameterTable(parameters)}`)
    .join('\n\n');

export const parameterTables = (): string =>
  groupTables({ ...PICTURE_GROUPS, 'Sources, delivery and other routes': requestParameters() });

export const variableTable = (): string => groupTables(VARIABLE_GROUPS);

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
