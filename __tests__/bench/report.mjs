// A run of a contest is its times by contender, and then by shape.
import { byName, median } from './contest.mjs';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** A contender's time in a run: for one shape, or else the mean of all. */
const timeOf = (run, name, shape) => (shape ? run[name][shape] : mean(Object.values(run[name])));

/** The medians over the runs of a contest. A ratio is to the peer that was fastest in the same run. */
export function sumUp(contest, runs) {
  const ratios = (name, shape) =>
    runs.map(
      (run) =>
        timeOf(run, name, shape) /
        Math.min(...contest.peers.map((peer) => timeOf(run, peer, shape))),
    );
  const names = Object.keys(runs[0]);
  return {
    ...contest,
    ratio: median(ratios('bedeck')),
    ratios: byName(names, (name) => ratios(name)),
    times: byName(names, (name) => median(runs.map((run) => timeOf(run, name)))),
    shapes: Object.keys(runs[0].bedeck).map((shape) => [shape, median(ratios('bedeck', shape))]),
  };
}

const number = (value, digits = 0) =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
const verdict = (target, isMet) => `${target}, ${isMet ? 'met' : '**missed**'}`;

function withSpread(ratios) {
  const spread = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => number(ratio, 2));
  return number(median(ratios), 2) + (ratios.length > 1 ? ` (${spread.join('–')})` : '');
}

/** Markdown, aligned as Prettier would, from rows that hold their cells by heading. */
function table(rows) {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  return lines
    .toSpliced(1, 0, rule)
    .map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}

export const describeShapes = ({ title, ratio, shapes }) =>
  `${title}: ${number(ratio, 2)} (${shapes.map(([shape, each]) => `${shape} ${number(each, 2)}`).join('; ')})`;

export const contestTable = (results) =>
  table(
    results.map(({ title, target, unit, peers, ratio, ratios, times, shapes }) => {
      const time = (name) => `${number(times[name], unit === 'ms' ? 1 : 0)} ${unit}`;
      const [fastest] = peers.toSorted((a, b) => times[a] - times[b]);
      return {
        Work: title,
        bedeck: time('bedeck'),
        'Fastest peer': `${fastest}, ${time(fastest)}`,
        'Ratio (spread)': withSpread(ratios.bedeck),
        'Worst shape': number(Math.max(...shapes.map(([, each]) => each)), 2),
        Target: verdict(number(target, 1), ratio <= target),
        ...(ratios.other && { 'Other build': `${time('other')}, ${withSpread(ratios.other)}` }),
      };
    }),
  );

export const limitTable = (rows) =>
  table(
    rows.map(({ title, values, target, isMet }) => ({
      Measure: title,
      Result: values.bedeck.toLocaleString('en'),
      Target: verdict(target, isMet),
      ...('other' in values && { 'Other build': values.other.toLocaleString('en') }),
    })),
  );
