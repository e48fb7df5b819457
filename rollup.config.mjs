import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import typescript from '@rollup/plugin-typescript';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `src/${path}/index.ts`);
const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** Compiles once into dist/esm, and gives dist/cjs the same declarations under its own module type. */
const dualPackage = {
  name: 'dual-package',
  buildStart: () => rmSync('dist', { recursive: true, force: true }),
  closeBundle() {
    cpSync('dist/types', 'dist/esm', { recursive: true });
    cpSync('dist/types', 'dist/cjs', { recursive: true });
    rmSync('dist/types', { recursive: true });
    for (const format of ['esm', 'cjs']) {
      cpSync('node_modules/on-change/license', `dist/${format}/vendor/on-change/license`);
    }
    // Bundlers read `sideEffects` from the nearest package.json.
    const esm = { type: 'module', sideEffects: ['./index.js'] };
    writeFileSync('dist/esm/package.json', JSON.stringify(esm));
  },
};

/** on-change is ESM only, so it is built in for the sake of CommonJS users. */
const vendor = {
  name: 'vendor',
  resolveId: (id) =>
    id === 'on-change' ? resolve('node_modules/on-change/source/index.js') : null,
};
const onChangeNotice = `/*! on-change\n${readFileSync('node_modules/on-change/license', 'utf8')}*/`;

// One output file per source file, so that a bundler can drop every feature that is not imported.
const output = (format) => ({
  format,
  dir: 'dist',
  // npm would leave a node_modules folder out of the package.
  entryFileNames: ({ name }) => `${format}/${name.replace('node_modules', 'vendor')}.js`,
  banner: ({ name }) => (name === 'node_modules/on-change/source/index' ? onChangeNotice : ''),
  preserveModules: true,
  preserveModulesRoot: 'src',
  generatedCode: 'es2015',
});

export default {
  input: entries,
  external: (id) => id.startsWith('node:') || packages.some((name) => id.split('/')[0] === name),
  output: [output('esm'), output('cjs')],
  plugins: [
    vendor,
    typescript({
      outDir: 'dist',
      declaration: true,
      declarationDir: 'dist/types',
      noEmitOnError: true,
    }),
    dualPackage,
  ],
};
