// Runs inside the installed host: node build.mjs <tool> <source dir> <output dir> <JSON options>
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const [tool, from, to, json] = process.argv.slice(2);
const options = JSON.parse(json);
const files = readdirSync(from).map((name) => resolve(from, name));

function transformEach(transform) {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) {
    writeFileSync(join(to, name.replace(/\.ts$/, '.js')), transform(resolve(from, name)));
  }
}

const tools = {
  async swc() {
    const { transformFileSync } = await import('@swc/core');
    transformEach((file) => transformFileSync(file, options).code);
  },

  async esbuild() {
    const { build } = await import('esbuild');
    const entryPoints = options.bundle ? [join(from, 'index.ts')] : files;
    await build({ entryPoints, outdir: to, format: 'esm', platform: 'node', ...options });
  },

  /** The sources lie in the project of one Babel version, where Babel finds the `.babelrc`. */
  async babel() {
    const cwd = resolve(from, '..');
    const { transformFileSync } = createRequire(join(cwd, 'package.json'))('@babel/core');
    transformEach((file) => transformFileSync(file, { cwd, ...options }).code);
  },

  /** Takes out the types and leaves the decorators, as a JavaScript user would have written it. */
  async javascript() {
    const { default: ts } = await import('tsc-6');
    const compilerOptions = { target: 'esnext', module: 'esnext', removeComments: true };
    transformEach((file) => {
      const source = readFileSync(file, 'utf8').replace(/ declare (?=\w+:)/g, ' ');
      return ts.transpileModule(source, { compilerOptions }).outputText;
    });
  },
};

await tools[tool]();
