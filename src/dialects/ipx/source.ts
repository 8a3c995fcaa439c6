import { hasScheme, type Location } from '../../sources/location.ts';
import type { Source } from '../../sources/source.ts';
import type { Sources } from '../../sources/sources.ts';

export type Alias = [start: string, target: string];

const rooted = (source: string): string => (hasScheme(source) ? source : source.replace(/^\/?/, '/'));

/** As in ipx, each alias is tried in turn, and a slash always comes after its target, so a caller cannot change its host. */
const resolved = (typed: string, aliases: readonly Alias[]): string =>
  aliases.reduce((source, [name, target]) => {
    const start = rooted(name);
    if (!source.startsWith(start)) return source;
    const rest = source.slice(start.length).replace(/^\.?\//, '');
    return rest ? `${target.replace(/\/$/, '')}/${rest}` : target;
  }, rooted(typed));

/** An alias only shortens an address, which is then guarded like any other that a caller gives. */
export function ipxSource(
  typed: string,
  sources: Sources,
  aliases: readonly Alias[] = [],
  origin?: Location,
): Source {
  // Proxies merge the slashes after a scheme.
  const source = resolved(typed.replace(/^(https?:)\/+/i, '$1//'), aliases);
  return origin?.kind === 'web' && !hasScheme(source)
    ? sources.pathWithQuery(source)
    : sources.urlOrPath(source, 'The source');
}
