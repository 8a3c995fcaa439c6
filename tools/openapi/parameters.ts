import type { Route } from '../../src/http/route.ts';
import type { Parameter } from '../../src/options/parameter.ts';
import { ref } from './reference.ts';

function describeParameter(name: string, { aliases = [], summary, value, default: typed }: Parameter) {
  const also =
    aliases.length > 0 ? ` Also spelled ${aliases.map((alias) => `\`${alias}\``).join(', ')}.` : '';
  const syntax = value.schema.examples ? ` It must be ${value.expects}.` : '';
  const fallback = typed === undefined || value.schema.type === 'string' ? typed : JSON.parse(typed);
  return {
    name,
    in: 'query',
    description: summary + syntax + also,
    schema: { ...value.schema, default: fallback },
  };
}

/** Filled as the operations are described. */
export const SHARED_PARAMETERS: Record<string, object> = {
  'If-None-Match': {
    name: 'If-None-Match',
    in: 'header',
    description: 'The `ETag` of a copy that the client has.',
    schema: { type: 'string' },
  },
};

const keys = new Map<Parameter, string>();

/** A declaration that several routes share stands once in the document. */
function parameterRef(route: Route, name: string, parameter: Parameter) {
  const key = keys.get(parameter) ?? (name in SHARED_PARAMETERS ? `${route.name}.${name}` : name);
  keys.set(parameter, key);
  SHARED_PARAMETERS[key] ??= describeParameter(name, parameter);
  return ref('parameters', key);
}

export function parametersFor(route: Route, conditional: boolean): object[] | undefined {
  const inPath = Object.entries(route.pathParameters ?? {}).map(([name, description]) => ({
    name,
    in: 'path',
    required: true,
    description,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries(route.parameters ?? {}).map((entry) => parameterRef(route, ...entry));
  const all = [...inPath, ...inQuery, ...(conditional ? [ref('parameters', 'If-None-Match')] : [])];
  return all.length > 0 ? all : undefined;
}
