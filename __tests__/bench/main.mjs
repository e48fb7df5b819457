// npm run bench [-- pattern] [options], or this file itself to skip building and installing.
//   --runs 3       how often each row is measured, in new processes
//   --rounds 21    the alternating rounds of a run
//   --round-ms 75  how long a contender's round lasts
//   --against DIR  another built checkout, or its dist, to measure in the same rounds
//   --cpu          counts CPU time, the collector's and compiler's threads included, for a busy machine
// The tables go to stdout and progress to stderr. A run without arguments redraws the chart in docs.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findBuild } from './builds.mjs';
import { drawChart } from './chart.mjs';
import { measureDepth } from './depth.mjs';
import { loadingContests } from './loading.mjs';
import { measureMemory } from './memory.mjs';
import { contestTable, describeShapes, limitTable, sumUp } from './report.mjs';
import { speedContests } from './speed.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '3' },
    rounds: { type: 'string', default: '21' },
    'round-ms': { type: 'string', default: '75' },
    cpu: { type: 'boolean' },
    against: { type: 'string' },
  },
});

function countOf(option) {
  if (/^[1-9]\d*$/.test(values[option])) return Number(values[option]);
  throw new RangeError(`--${option} must be a whole number from 1, not "${values[option]}".`);
}

const options = {
  filter: new RegExp(positionals.join('|'), 'i'),
  runs: countOf('runs'),
  rounds: countOf('rounds'),
  roundMs: countOf('round-ms'),
  clock: values.cpu ? 'cpu' : 'wall',
  builds: [findBuild('bedeck', fileURLToPath(new URL('../..', import.meta.url)))],
};
if (values.against) options.builds.push(findBuild('other', values.against));

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${options.clock} time`,
);

const contests = [...speedContests, ...loadingContests].filter(({ title }) =>
  options.filter.test(title),
);
const runs = new Map(contests.map((contest) => [contest, []]));
// A row's runs are minutes apart, so that their spread shows the machine's changes of pace.
for (let run = 1; run <= options.runs; run++) {
  for (const contest of contests) {
    const times = await contest.measure(options);
    runs.get(contest).push(times);
    console.error(`${run}/${options.runs} ${describeShapes(sumUp(contest, [times]))}`);
  }
}
const results = contests.map((contest) => sumUp(contest, runs.get(contest)));
if (results.length) console.log(`\n${contestTable(results)}`);
if (process.argv.length === 2) {
  writeFileSync(new URL('../../docs/performance.svg', import.meta.url), drawChart(results));
}

const limits = [...measureDepth(options), ...(await measureMemory(options))];
if (limits.length) console.log(`\n${limitTable(limits)}`);
else if (!results.length) throw new Error(`No row matches ${options.filter}.`);
