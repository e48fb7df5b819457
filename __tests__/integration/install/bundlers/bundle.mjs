// Bundles app.mjs as out/app.cjs, by the bundler and for the platform that the arguments name.
import { resolve } from 'node:path';
import { promisify } from 'node:util';

const [name, platform] = process.argv.slice(2);
const [input, folder, file] = [resolve('app.mjs'), resolve('out'), resolve('out/app.cjs')];
const isNode = platform === 'node';

const bundlers = {
  async esbuild() {
    const { build } = await import('esbuild');
    await build({ entryPoints: [input], outfile: file, bundle: true, platform });
  },
  async rollup() {
    const { rollup } = await import('rollup');
    const { nodeResolve } = await import('@rollup/plugin-node-resolve');
    const { default: commonjs } = await import('@rollup/plugin-commonjs');
    const plugins = [nodeResolve({ exportConditions: [platform] }), commonjs()];
    await (await rollup({ input, plugins })).write({ file, format: 'cjs' });
  },
  async vite() {
    const { build } = await import('vite');
    const rollupOptions = { input, output: { format: 'cjs', entryFileNames: 'app.cjs' } };
    await build({
      ssr: { noExternal: true },
      build: { ssr: isNode, outDir: folder, rollupOptions },
    });
  },
  async webpack() {
    const { default: webpack } = await import('webpack');
    const stats = await promisify(webpack)({
      mode: 'production',
      target: isNode ? 'node' : 'web',
      entry: input,
      output: { path: folder, filename: 'app.cjs' },
      // A minifier would hide what the bundler itself fails to drop.
      optimization: { minimize: false },
    });
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString());
  },
};

await bundlers[name]();
