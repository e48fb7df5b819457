import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(__dirname, '../..');
const project = mkdtempSync(join(tmpdir(), 'bedeck-'));
const run = (command: string, args: string[], cwd: string) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }).trim();

function runScript(name: string, source: string) {
  writeFileSync(join(project, name), source);
  return run(process.execPath, [name], project);
}

// Unpacked by hand, so that the test needs no network.
beforeAll(() => {
  const installed = join(project, 'node_modules/bedeck');
  const output = run('npm', ['pack', '--silent', '--pack-destination', project], root);
  mkdirSync(installed, { recursive: true });
  run('tar', ['xzf', output.split('\n').pop(), '--strip-components=1', '-C', installed], project);
  const dependency = 'node_modules/reflect-metadata';
  cpSync(join(root, dependency), join(project, dependency), { recursive: true });
}, 120_000);

afterAll(() => rmSync(project, { recursive: true }));

test.each([
  ['script.mjs', "import { memoize } from 'bedeck';"],
  ['script.cjs', "const { memoize } = require('bedeck');"],
])('the packed library works from %s', (name, header) => {
  const body = 'let n = 0; const f = memoize(() => ++n); console.log(f({}), f({}), f([]));';
  expect(runScript(name, header + body)).toMatch(/1.+1.+2/);
});

test('both builds in one program act as one', () => {
  const script = `
    import { createRequire } from 'node:module';
    import * as esm from 'bedeck';
    const cjs = createRequire(import.meta.url)('bedeck');
    let runs = 0;
    const fn = esm.memoize(() => ++runs, { tags: ['t'] });
    fn(); cjs.invalidateTags('t'); fn(); cjs.clearCaches(); fn(); cjs.control(fn).clear(); fn();
    const sameError = new esm.AbortError() instanceof cjs.AbortError;
    console.log(JSON.stringify([esm.memoize === cjs.memoize, runs, sameError]));`;
  expect(JSON.parse(runScript('both.mjs', script))).toEqual([false, 4, true]);
});

// In a process of its own, since Jest's sandbox would double the memory that it takes.
test('1,000,000 queued calls drain in order', () => {
  const script = `
    let last = -1, call;
    const fn = require('bedeck').mutex((id) => (last = id === last + 1 ? id : NaN));
    for (let id = 0; id < 1e6; id++) call = fn(id);
    call.then((id) => console.log(String(id)));`;
  expect(runScript('queue.cjs', script)).toBe('999999');
}, 120_000);
