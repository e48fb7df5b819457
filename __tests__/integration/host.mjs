import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checkout. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A project's commands must not see the checkout's tools, nor think they are part of this run. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE_TEST_|npm_(package|lifecycle|config_local))/.test(name),
  ),
);
env.PATH = env.PATH.split(delimiter)
  .filter((dir) => !dir.startsWith(root))
  .join(delimiter);

/** Runs a command and gives its output. If it fails, the error holds all that it printed. */
export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, {
      cwd,
      env,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 26,
    });
  } catch (cause) {
    throw new Error(`${command} ${args.join(' ')}\n${cause.stdout ?? ''}${cause.stderr ?? ''}`, {
      cause,
    });
  }
}

/**
 * Copies a project out of the checkout, and installs its dependencies, the packed library and any
 * further `packages` there. The library must have been built.
 */
export function installHost(source, ...packages) {
  const dir = mkdtempSync(join(tmpdir(), 'bedeck-host-'));
  const generated = ['node_modules', 'dist', '.angular'];
  cpSync(join(root, source), dir, {
    recursive: true,
    filter: (path) => !generated.includes(basename(path)),
  });
  const tarball = run(
    root,
    'npm',
    'pack',
    '--ignore-scripts',
    '--silent',
    '--pack-destination',
    dir,
  ).trim();
  run(dir, 'npm', 'install', '--prefer-offline', `./${tarball}`, ...packages);
  return {
    dir,
    run: (command, ...args) => run(dir, command, ...args),
    remove: () => rmSync(dir, { recursive: true, force: true }),
  };
}

/** Launches the Chromium on `PATH`, or at `CHROMIUM`, without its background traffic. */
export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  const found = env.PATH.split(delimiter)
    .map((dir) => join(dir, 'chromium'))
    .find(existsSync);
  const executablePath = env.CHROMIUM ?? found;
  if (!executablePath)
    throw new Error('These tests need chromium on PATH, or its path in CHROMIUM.');
  const quiet = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'];
  const args = [
    ...quiet.map((name) => `--disable-${name}`),
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath, args });
}
