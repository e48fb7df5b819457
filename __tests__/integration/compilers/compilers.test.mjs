import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { installHost, root } from '../host.mjs';

// The files in `suite` are found by themselves. For a further entry's decorators, add a file
// there, the entry here, and any peer that it needs to `package.json`.
const DECORATOR_ENTRIES = ['', '/rxjs', '/observe', '/app', '/contract'].map(
  (path) => `bedeck${path}`,
);

/** JavaScript has no parameter decorators, and nor has the standard. */
const NOT_JAVASCRIPT = ['parameters.ts'];
/** Legacy decorators cannot stand on `#private` members. */
const NOT_LEGACY = ['standard.ts'];
/** Babel's legacy mode refuses a decorator on a computed name. */
const NOT_BABEL = ['symbols.ts'];

const TSC = ['tsc-5', 'tsc-6', 'tsc-7'];
const BABEL = ['babel-7', 'babel-8'];

let host;
let builds = 0;

const inHost = (...path) => join(host.dir, ...path);
const load = (name, from = '.') => createRequire(inHost(from, 'package.json'))(name);
const suiteFiles = () => readdirSync(inHost('suite'));

function decoratorsOf(entry) {
  const isClass = (value) => Function.prototype.toString.call(value).startsWith('class');
  return Object.entries(load(entry))
    .filter(([name, value]) => /^[A-Z]/.test(name) && !isClass(value))
    .map(([name]) => name);
}

function write(path, text) {
  mkdirSync(dirname(inHost(path)), { recursive: true });
  writeFileSync(inHost(path), text);
}

function copy(from, to) {
  cpSync(from, inHost(to), { recursive: true });
}

/** Copies test files, with an index that imports them. */
function copyTests(from, dir, without, edit = (text) => text) {
  const files = readdirSync(inHost(from)).filter((name) => !without.includes(name));
  for (const name of files) write(`${dir}/${name}`, edit(readFileSync(inHost(from, name), 'utf8')));
  const imports = files.map((name) => `import './${name.replace(/\.ts$/, '.js')}';\n`);
  write(`${dir}/index.ts`, imports.join(''));
}

function copySuite(dir, without = []) {
  copyTests('suite', dir, [...NOT_LEGACY, ...without]);
}

/** A standard decorator needs a real field, and works on one. */
const withoutDeclare = (text) => text.replace(/(@.*) declare (\w+):/g, '$1 $2!:');

/** Runs one version of tsc on a strict project, and throws what it reports. */
function tsc(version, include, options) {
  const compilerOptions = {
    strict: true,
    experimentalDecorators: true,
    target: 'es2022',
    module: 'node16',
    types: ['node'],
    skipLibCheck: true,
    ...options,
  };
  write('project.json', JSON.stringify({ include, compilerOptions }));
  return host.run('node', `node_modules/${version}/bin/tsc`, '-p', 'project.json');
}

/** Compiles a folder, and gives the folder of the result. */
function build(tool, from, options = {}, to = `out/${++builds}`) {
  // Babel 8 needs a later Node than the library does.
  const node = from.startsWith('babel-8') ? inHost('node_modules/node/bin/node') : 'node';
  host.run(node, 'build.mjs', tool, from, to, JSON.stringify(options));
  return to;
}

function emit(version, from, options) {
  const outDir = `out/${++builds}`;
  tsc(version, [from], { rootDir: from, outDir, lib: ['es2022'], ...options });
  return outDir;
}

/** Runs the compiled suite, and checks that it held every test of the `source` folder. */
function assertPasses(out, compiler, source = 'esm') {
  const expected = readdirSync(inHost(source)).flatMap(
    (name) => readFileSync(inHost(source, name), 'utf8').match(/^test\(/gm) ?? [],
  );
  const facts = {
    standard: false,
    hidesFields: false,
    passesInitializers: false,
    emitsTypes: false,
    ...compiler,
  };
  const report = host.run('node', '--test-reporter=tap', `${out}/index.js`, JSON.stringify(facts));
  assert.match(report, RegExp(`^# pass ${expected.length}\n# fail 0$`, 'm'));
}

before(() => {
  host = installHost('__tests__/integration/compilers');
  copySuite('esm');
  copySuite('commonjs');
  write('commonjs/package.json', '{ "type": "commonjs" }');

  copySuite('untyped', [...NOT_BABEL, ...NOT_JAVASCRIPT]);
  for (const babel of BABEL) {
    copy(join(root, '.babelrc.example'), `${babel}/.babelrc`);
    copySuite(`${babel}/typescript`, NOT_BABEL);
    build('javascript', 'untyped', {}, `${babel}/javascript`);
  }
});

after(() => host?.remove());

test('the suite uses every decorator that is exported', () => {
  const ts = load('tsc-6');
  const used = new Set();
  const visit = (node) => {
    if (ts.isDecorator(node))
      used.add(node.expression.getFirstToken()?.text ?? node.expression.text);
    ts.forEachChild(node, visit);
  };
  for (const name of suiteFiles()) {
    const text = readFileSync(inHost('suite', name), 'utf8');
    visit(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true));
  }
  const decorators = DECORATOR_ENTRIES.flatMap(decoratorsOf);
  assert.ok(decorators.includes('Memoize'));
  assert.deepEqual(
    decorators.filter((name) => !used.has(name)),
    [],
  );
});

describe('the suite passes under', () => {
  // Below ES2022 a field's definition becomes a call, which the warning has to recognise too.
  const FIELDS = [
    { fields: 'assigned fields', useDefineForClassFields: false, target: 'es2022' },
    { fields: 'defined fields', useDefineForClassFields: true, target: 'es2022' },
    { fields: 'defined fields for ES2016', useDefineForClassFields: true, target: 'es2016' },
  ];

  for (const { fields, useDefineForClassFields, target } of FIELDS) {
    const hidesFields = useDefineForClassFields;

    // The versions lower a definition alike, so the fastest stands for all.
    for (const version of target === 'es2022' ? TSC : ['tsc-7']) {
      test(`${version}, ${fields}`, () => {
        // One build is CommonJS, and only that one spends time on checking types.
        const commonjs = !useDefineForClassFields;
        const out = emit(version, commonjs ? 'commonjs' : 'esm', {
          target,
          useDefineForClassFields,
          emitDecoratorMetadata: true,
          noCheck: !commonjs,
        });
        if (commonjs) copy(inHost('commonjs/package.json'), `${out}/package.json`);
        assertPasses(out, { hidesFields, emitsTypes: true });
      });
    }

    for (const minify of [false, true]) {
      test(`swc, ${fields}${minify ? ', minified' : ''}`, () => {
        const jsc = {
          target,
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields },
          ...(minify && { minify: { compress: true, mangle: true } }),
        };
        assertPasses(build('swc', 'esm', { jsc, minify }), { hidesFields, emitsTypes: true });
      });

      test(`esbuild, ${fields}${minify ? ', bundled and minified' : ''}`, () => {
        const compilerOptions = { experimentalDecorators: true, useDefineForClassFields };
        const options = { target, minify, bundle: minify, tsconfigRaw: { compilerOptions } };
        assertPasses(build('esbuild', 'esm', options), { hidesFields });
      });
    }
  }

  for (const babel of BABEL) {
    for (const language of ['javascript', 'typescript']) {
      test(`${babel} with .babelrc.example, on ${language}`, () => {
        const source = `${babel}/${language}`;
        const compiler = { passesInitializers: true, emitsTypes: language === 'typescript' };
        assertPasses(build('babel', source), compiler, source);
      });
    }
  }
});

test('on JavaScript, .babelrc.example needs only two plugins', () => {
  const { options } = load('@babel/core', 'babel-7').loadPartialConfigSync({
    cwd: inHost('babel-7'),
    filename: 'javascript/index.js',
  });
  assert.deepEqual(
    options.plugins.map(({ file }) => file.request),
    ['@babel/plugin-proposal-decorators', '@babel/plugin-transform-class-properties'],
  );
});

describe('as standard decorators, the suite passes under', () => {
  const assertStandard = (out, source = 'standard') =>
    assertPasses(out, { standard: true }, source);
  const jsc = (decoratorVersion, useDefineForClassFields) => ({
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { decoratorVersion, useDefineForClassFields },
  });

  before(() => {
    for (const dir of ['standard', ...BABEL.map((babel) => `${babel}/standard`)]) {
      copyTests('suite', dir, NOT_JAVASCRIPT, withoutDeclare);
    }
  });

  for (const useDefineForClassFields of [true, false]) {
    const fields = useDefineForClassFields ? 'defined fields' : 'assigned fields';

    for (const version of useDefineForClassFields ? TSC : ['tsc-7']) {
      test(`${version}, ${fields}`, () => {
        // The type cases run on every version, so here the fastest checks for all.
        const noCheck = version !== 'tsc-7';
        const options = { experimentalDecorators: false, useDefineForClassFields, noCheck };
        assertStandard(emit(version, 'standard', options));
      });
    }

    test(`swc, ${fields}`, () => {
      const out = build('swc', 'standard', { jsc: jsc('2023-11', useDefineForClassFields) });
      assertPasses(out, { standard: true, adoptsStaticsLate: useDefineForClassFields }, 'standard');
    });

    test(`esbuild, ${fields}`, () => {
      const tsconfigRaw = { compilerOptions: { useDefineForClassFields } };
      assertStandard(build('esbuild', 'standard', { target: 'es2022', tsconfigRaw }));
    });
  }

  test('esbuild, bundled and minified', () => {
    const options = { target: 'es2022', bundle: true, minify: true };
    assertStandard(build('esbuild', 'standard', options));
  });

  for (const babel of BABEL) {
    test(babel, () => {
      const plugins = [
        [
          '@babel/plugin-transform-typescript',
          babel === 'babel-7' ? { allowDeclareFields: true } : {},
        ],
        ['@babel/plugin-proposal-decorators', { version: '2023-11' }],
      ];
      const source = `${babel}/standard`;
      assertStandard(build('babel', source, { babelrc: false, plugins }), source);
    });
  }

  test("swc's version 2022-03, but for the plain fields that it warns of", () => {
    copyTests('suite', 'early', [...NOT_JAVASCRIPT, 'fields.ts', 'symbols.ts'], withoutDeclare);
    assertStandard(build('swc', 'early', { jsc: jsc('2022-03', true) }), 'early');

    write(
      'warned/index.ts',
      `import { Immutable } from 'bedeck';
      console.warn = console.log;
      class A { @Immutable hosts = []; @Immutable accessor paths = []; }
      new A(), new A();`,
    );
    assert.match(
      host.run('node', `${build('swc', 'warned', { jsc: jsc('2022-03', true) })}/index.js`),
      /^@Immutable on A\.hosts .* Write `accessor hosts`\.\n$/,
    );
  });
});

describe('Lit, MobX and sinon behave as docs/frameworks.md says, with', () => {
  before(() => copy(inHost('suite/support.ts'), 'frameworks/support.ts'));

  test('legacy decorators', () => {
    copyTests('frameworks', 'legacy-frameworks', [], (text) => text.replaceAll(' accessor ', ' '));
    const options = { useDefineForClassFields: false, noCheck: true };
    assertPasses(emit('tsc-7', 'legacy-frameworks', options), {}, 'frameworks');
  });

  test('standard decorators', () => {
    copyTests('frameworks', 'standard-frameworks', []);
    const options = { experimentalDecorators: false, noCheck: true };
    assertPasses(emit('tsc-7', 'standard-frameworks', options), { standard: true }, 'frameworks');
  });
});

describe('the published types', () => {
  /** Leaves out what only legacy decorators can do: parameters, `applyDecorators`, legacy types. */
  const asStandard = (text) =>
    withoutDeclare(text)
      .replace(/(?<=[(,] ?)@[\w.]+(\([^)]*\))? /g, '')
      .replace(/ @applyDecorators\(.*/, '')
      .replace(/\bb\.(Async)?Decorator\b/g, 'b.$1DualDecorator');

  // A server without the DOM's types, and a browser without Node's.
  const PROJECTS = {
    node16: { module: 'node16', lib: ['es2022'], types: ['node'] },
    bundler: { module: 'esnext', lib: ['es2022', 'dom'], types: [] },
  };

  before(() => {
    const entries = Object.keys(load('bedeck/package.json').exports)
      .filter((path) => !path.endsWith('.json'))
      .map((path, index) => `export * as entry${index} from 'bedeck${path.slice(1)}';\n`);
    for (const extension of ['mts', 'cts']) write(`entries/all.${extension}`, entries.join(''));
    for (const name of readdirSync(join(root, '__tests__/types'))) {
      if (!name.endsWith('.cases.ts')) continue;
      const text = readFileSync(join(root, '__tests__/types', name), 'utf8');
      write(`cases/${name}`, text);
      if (!name.startsWith('legacy')) write(`standard-cases/${name}`, asStandard(text));
    }
  });

  test('compile with 5.4, the oldest version that docs/setup.md promises', () => {
    const options = { ...PROJECTS.bundler, moduleResolution: 'bundler', skipLibCheck: false };
    assert.equal(tsc('tsc-5.4', ['entries'], { ...options, noEmit: true }), '');
  });

  test('can be named in declarations, when a project exports a decorator as its own', () => {
    const uses = [...decoratorsOf('bedeck'), 'Memoize(5)', 'Debounce(5)', 'Retry()', "Inject('a')"];
    const lines = uses.map((use, index) => `export const own${index} = bedeck.${use};\n`);
    write('declared/index.ts', `import * as bedeck from 'bedeck';\n${lines.join('')}`);
    emit('tsc-7', 'declared', { declaration: true });
  });

  test('pass the type cases without strictFunctionTypes, as in a new NestJS project', () => {
    const options = { strictFunctionTypes: false, lib: ['esnext'], noEmit: true };
    assert.equal(tsc('tsc-7', ['cases/cache-and-hooks.cases.ts'], options), '');
  });

  for (const version of TSC) {
    for (const [moduleResolution, project] of Object.entries(PROJECTS)) {
      const options = {
        ...project,
        moduleResolution,
        noEmit: true,
        skipLibCheck: false,
        skipDefaultLibCheck: true,
      };

      test(`of every entry compile with ${version} on ${moduleResolution}`, () => {
        assert.equal(tsc(version, ['entries'], options), '');
      });

      // Apart from the entries, since the cases need libraries that would hide a missing one.
      test(`pass the type cases with ${version} on ${moduleResolution}`, () => {
        const lib = [...project.lib, 'esnext.disposable'];
        assert.equal(tsc(version, ['cases'], { ...options, lib, types: ['node'] }), '');
      });
    }

    test(`pass the type cases with ${version} as standard decorators`, () => {
      const options = { ...PROJECTS.bundler, moduleResolution: 'bundler', noEmit: true };
      assert.equal(
        tsc(version, ['standard-cases'], {
          ...options,
          lib: ['esnext', 'dom'],
          types: ['node'],
          experimentalDecorators: false,
        }),
        '',
      );
    });

    for (const [mode, experimentalDecorators] of [
      ['legacy', true],
      ['standard', false],
    ])
      test(`make ${version} say what is wrong with each misuse of a ${mode} decorator`, () => {
        const lines = readFileSync(inHost('misuse.ts'), 'utf8').split('\n');
        const expected = lines.flatMap((line, index) => {
          const [, words] = /^\s*\/\/ error: (.+)/.exec(line) ?? [];
          return words ? [{ line: index + 2, words }] : [];
        });
        assert.throws(
          () => tsc(version, ['misuse.ts'], { noEmit: true, types: [], experimentalDecorators }),
          ({ message }) => {
            const errors = Object.create(null);
            for (const [text, line] of message.matchAll(/^misuse\.ts\((\d+),.*(\n .*)*/gm)) {
              errors[line] = (errors[line] ?? '') + text;
            }
            assert.deepEqual(
              Object.keys(errors).map(Number),
              expected.map(({ line }) => line),
              message,
            );
            for (const { line, words } of expected) {
              assert.ok(errors[line].includes(words), `"${words}" is not in:\n${errors[line]}`);
              // Serving both modes adds no list of overloads. `Timeout` has two of its own.
              if (!lines[line - 1].includes('@Timeout'))
                assert.doesNotMatch(errors[line], /overload/i);
            }
            return true;
          },
        );
      });
  }
});
