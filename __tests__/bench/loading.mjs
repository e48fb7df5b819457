import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { alternate, clocks, median } from './contest.mjs';

const cockatiel = fileURLToPath(new URL('node_modules/cockatiel', import.meta.url));

/** One run: the median milliseconds that a new process takes to load each package by its name. */
async function measure(file, load, { builds, rounds, clock }) {
  const project = mkdtempSync(join(tmpdir(), 'bedeck-bench-'));
  const packages = [...builds, { label: 'cockatiel', folder: cockatiel }];
  try {
    mkdirSync(join(project, 'node_modules'));
    for (const { label, folder } of packages) {
      symlinkSync(folder, join(project, 'node_modules', label), 'junction');
    }
    const script = `
      const now = ${clocks[clock]};
      const start = now();
      ${load}(process.argv[2]);
      const ms = now() - start;
      console.log(String(ms));`;
    writeFileSync(join(project, file), script);
    return await alternate(
      packages.map(({ label }) => label),
      rounds,
      (name) => Number(execFileSync(process.execPath, [file, name], { cwd: project })),
      (samples) => ({ 'the root entry': median(samples) }),
    );
  } finally {
    rmSync(project, { recursive: true });
  }
}

export const loadingContests = [
  ['require', 'load.cjs', 'require'],
  ['import', 'load.mjs', 'await import'],
].map(([way, file, load]) => ({
  title: `Loading the root entry by ${way}`,
  target: 1.5,
  unit: 'ms',
  peers: ['cockatiel'],
  measure: (options) => measure(file, load, options),
}));
