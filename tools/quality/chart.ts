import { decibels, sweep, waveResponse } from './measure.ts';
import { along, type Resizer, withSharp, withTruesize } from './resizers.ts';

/** Colours from Okabe and Ito's set, which colour-blind readers can tell apart. */
const CURVES: { label: string; colour: string; resize: Resizer }[] = [
  { label: 'sharp', colour: '#d55e00', resize: withSharp('lanczos3') },
  { label: 'lanczos3', colour: '#000000', resize: withTruesize('lanczos3') },
  { label: 'gaussian', colour: '#cc79a7', resize: withTruesize('gaussian') },
  { label: 'fine-softest', colour: '#56b4e9', resize: withTruesize('fine-softest') },
  { label: 'fine', colour: '#0072b2', resize: withTruesize('fine') },
  { label: 'fine-crispest', colour: '#009e73', resize: withTruesize('fine-crispest') },
];

/** Each axis is given by its grid lines. */
const PANELS = [
  { title: 'Detail kept', frequencies: sweep(0, 1, 0.2), levels: sweep(-6, 1, 1) },
  { title: 'Aliasing let through', frequencies: sweep(1, 4, 0.5), levels: sweep(-60, 0, 10) },
];

const RATIO = 6;
const POINTS = 120;
const PLOT = { width: 340, height: 240, left: 55, top: 55, pitch: 410 };

const text = (x: number, y: number, anchor: string, content: string, colour = '#333') =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}" fill="${colour}">${content}</text>`;

const line = (points: number[][], colour: string, width = 1) =>
  `<polyline points="${points.flat().map((value) => value.toFixed(1))}" stroke="${colour}" stroke-width="${width}"/>`;

const fraction = (value: number, marks: number[]) =>
  (value - marks[0]) / (marks[marks.length - 1] - marks[0]);

async function panel(
  { title, frequencies, levels }: (typeof PANELS)[number],
  index: number,
): Promise<string> {
  const { width, height } = PLOT;
  const xOf = (frequency: number) => width * fraction(frequency, frequencies);
  const yOf = (level: number) => height * (1 - fraction(level, levels));
  const [from, to] = [frequencies[0], frequencies[frequencies.length - 1]];
  const curves: string[] = [];
  for (const { colour, resize } of CURVES) {
    const points: number[][] = [];
    for (const frequency of sweep(from, to, (to - from) / POINTS)) {
      const { gain, spurious } = await waveResponse(along('x', resize), RATIO, frequency);
      points.push([xOf(frequency), yOf(decibels(Math.hypot(gain, spurious)))]);
    }
    curves.push(line(points, colour, 1.5));
  }
  const rule = (path: string) => `<path d="${path}" stroke="#ddd"/>`;
  return [
    `<g transform="translate(${PLOT.left + index * PLOT.pitch} ${PLOT.top})">`,
    text(width / 2, -10, 'middle', title),
    text(width / 2, height + 36, 'middle', 'frequency ÷ the output’s Nyquist limit'),
    ...frequencies.map(
      (f) => rule(`M${xOf(f).toFixed(1)} 0v${height}`) + text(xOf(f), height + 16, 'middle', f.toFixed(1)),
    ),
    ...levels.map(
      (level) =>
        rule(`M0 ${yOf(level).toFixed(1)}h${width}`) + text(-6, yOf(level) + 4, 'end', `${level} dB`),
    ),
    // An inner svg element clips the curves to the plot.
    `<svg width="${width}" height="${height}" fill="none">`,
    ...curves,
    '</svg></g>',
  ].join('\n');
}

/** The measured frequency responses, as an SVG file. */
export async function responseChart(): Promise<string> {
  const [width, height] = [PANELS.length * PLOT.pitch, PLOT.top + PLOT.height + 48];
  const legend = CURVES.map(({ label, colour }, i) =>
    text(((i + 0.5) * width) / CURVES.length, 20, 'middle', `— ${label}`, colour),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12">`,
    `<title>Frequency responses when reducing by ${RATIO}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...legend,
    ...(await Promise.all(PANELS.map(panel))),
    '</svg>\n',
  ].join('\n');
}
