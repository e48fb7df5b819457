// npm run bench [-- pattern]. A run without a pattern also redraws the chart in docs.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { drawChart } from './chart.mjs';
import { measureMemory } from './memory.mjs';
import { measureSpeed } from './speed.mjs';

const pattern = process.argv[2];
const filter = new RegExp(pattern ?? '', 'i');

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
const rows = await measureSpeed(filter);
if (!pattern)
  writeFileSync(new URL('../../docs/performance.svg', import.meta.url), drawChart(rows));
await measureMemory(filter);
