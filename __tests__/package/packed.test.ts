import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const root = join(__dirname, '../..');
const project = mkdtempSync(join(tmpdir(), 'bedeck-'));
const installed = join(project, 'node_modules/bedeck');
const run = (command: string, args: string[], cwd: string) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }).trim();

const read = (file: string) => readFileSync(join(installed, file), 'utf8');
const filesIn = (folder: string, pattern: RegExp) =>
  (readdirSync(join(installed, folder), { recursive: true }) as string[])
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

function runScript(name: string, source: string) {
  writeFileSync(join(project, name), source);
  return run(process.execPath, [name], project);
}

// Unpacked by hand, so that the test needs no network.
beforeAll(() => {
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

test.each([
  ['require', ['cjs/index.js', 'cjs/bedeck.js']],
  ['await import', ['node/index.mjs', 'node/bedeck.mjs', 'node/metadata.cjs']],
])('Node loads the root entry from few files, by %s', (load, files) => {
  const script = `
    import { Session } from 'node:inspector';
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const [session, urls] = [new Session(), new Set()];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.add(params.url));
    ${load}('bedeck');
    session.post('Debugger.enable');
    console.log(JSON.stringify([...urls].flatMap((url) => url.split('bedeck/dist/').slice(1))));`;
  expect(JSON.parse(runScript('files.mjs', script)).sort()).toEqual(files.sort());
});

test('every entry gives Node the joined files, and a bundler the modules', () => {
  const paths = Object.keys(JSON.parse(read('package.json')).exports);
  const names = paths
    .filter((path) => !path.endsWith('.json'))
    .map((path) => `bedeck${path.slice(1)}`);
  const script = `
    const folders = ${JSON.stringify(names)}.map((name) => import.meta.resolve(name).split('/dist/')[1].split('/')[0]);
    console.log([...new Set(folders)].join());`;
  expect(runScript('resolve.mjs', script)).toBe('node');
  expect(run(process.execPath, ['--conditions=module', 'resolve.mjs'], project)).toBe('esm');
});

test.each(['cjs', 'node'])('the entries in dist/%s hold no second copy of the core', (folder) => {
  const holders = filesIn(`dist/${folder}`, /\.m?js$/).filter((file) =>
    /\bfunction (shared|misuse)\(/.test(read(file)),
  );
  expect(holders).toEqual([expect.stringMatching(/bedeck\.m?js$/)]);
});

test('joining the files renames no export, and a stack trace names the functions', () => {
  const script = `
    import { createRequire } from 'node:module';
    const builds = [await import('bedeck'), createRequire(import.meta.url)('bedeck')];
    const renamed = builds.flatMap(Object.values).map(({ name }) => String(name)).filter((name) => name.includes('$'));
    const stacks = builds.map(({ memoize }) => { try { memoize(1); } catch ({ stack }) { return stack; } });
    console.log(JSON.stringify({ renamed, stacks }));`;
  const frame = expect.stringMatching(/at memoize \(.*bedeck\.m?js:\d+:\d\d?\)/);
  expect(JSON.parse(runScript('names.mjs', script))).toEqual({
    renamed: [],
    stacks: [frame, frame],
  });
});

test.each(['esm', 'cjs', 'node'])('on-change keeps its notice in dist/%s', (folder) => {
  const code = filesIn(`dist/${folder}`, /\.m?js$/).map(read);
  expect(code.filter((text) => text.startsWith('/*! on-change\nMIT License'))).toHaveLength(1);
});

test('no link in the installed manual leads nowhere', () => {
  const prose = (page: string) => read(page).replace(/^ *```[^]*?^ *```/gm, '');
  const anchorsOf = (page: string) =>
    [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = filesIn('.', /\.md$/).flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
      from: page,
      to: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  // Warnings, errors and TSDoc name pages too.
  const mentions = filesIn('dist/esm', /\.(js|ts)$/).flatMap((file) =>
    [...read(file).matchAll(/(docs\/[\w-]+\.md)#?([\w-]*)/g)].map(([, to, anchor]) => ({
      from: file,
      to,
      anchor,
    })),
  );
  const broken = [...links, ...mentions].filter(
    ({ to, anchor }) =>
      !existsSync(join(installed, to)) || (anchor && !anchorsOf(to).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(mentions).not.toEqual([]);
  expect(broken).toEqual([]);
});
