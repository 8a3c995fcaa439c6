import { type Command, type Flag, longOf, shortOf } from './command.ts';

const WIDTH = 100;
const FLAG_COLUMN = 28;

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const fits = lines.length > 0 && lines[lines.length - 1].length + word.length < width;
    if (fits) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function synopsis(name: string, flag: Flag): string {
  const short = shortOf(flag);
  const { schema, flag: isSwitch } = flag.value;
  const placeholder = flag.placeholder ?? (schema.type === 'string' ? 'VALUE' : 'N');
  const optional = schema.type === 'boolean' ? '' : ` [${placeholder}]`;
  return `  ${short ? `-${short},` : '   '} --${longOf(name)}${isSwitch ? optional : ` ${placeholder}`}`;
}

function explanation({ summary, value, placeholder, default: fallback }: Flag): string {
  const { type, maximum } = value.schema;
  const isObvious = placeholder !== undefined || (type !== 'string' && maximum === undefined);
  return [
    summary.replaceAll('`', ''),
    ...(isObvious ? [] : [`Takes ${value.expects}.`]),
    ...(fallback === undefined || fallback === 'false' ? [] : [`Default: ${fallback}.`]),
  ].join(' ');
}

function linesFor(name: string, flag: Flag, width: number): string[] {
  const start = `${synopsis(name, flag)}  `;
  const lines = wrap(explanation(flag), width - FLAG_COLUMN);
  const indented = lines.map((line) => ' '.repeat(FLAG_COLUMN) + line);
  if (start.length > FLAG_COLUMN) return [start.trimEnd(), ...indented];
  return [start.padEnd(FLAG_COLUMN) + lines[0], ...indented.slice(1)];
}

export function helpFor(
  { usage, groups, isMain }: Command,
  extent: 'whole' | 'main',
  columns = WIDTH,
): string {
  const width = Math.max(2 * FLAG_COLUMN, Math.min(columns, WIDTH));
  const isShown = ([, flag]: [string, Flag]) => extent === 'whole' || !isMain || isMain(flag);
  const sections = Object.entries(groups).flatMap(([heading, flags]) => {
    const lines = Object.entries(flags)
      .filter(isShown)
      .flatMap(([name, flag]) => linesFor(name, flag, width));
    return lines.length > 0 ? [`${heading}:`, ...lines].join('\n') : [];
  });
  const rest = extent === 'main' && isMain ? ['truesize --help lists the other flags.'] : [];
  return `${[usage, ...sections, ...rest].join('\n\n')}\n`;
}
