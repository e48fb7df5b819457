import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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
    // Bundlers read `sideEffects` from the nearest package.json.
    const esm = { type: 'module', sideEffects: ['./index.js'] };
    writeFileSync('dist/esm/package.json', JSON.stringify(esm));
  },
};

// One output file per source file, so that a bundler can drop every feature that is not imported.
const output = (format) => ({
  format,
  dir: 'dist',
  entryFileNames: `${format}/[name].js`,
  preserveModules: true,
  preserveModulesRoot: 'src',
  generatedCode: 'es2015',
});

export default {
  input: entries,
  external: (id) => id.startsWith('node:') || packages.some((name) => id.split('/')[0] === name),
  output: [output('esm'), output('cjs')],
  plugins: [
    typescript({
      outDir: 'dist',
      declaration: true,
      declarationDir: 'dist/types',
      noEmitOnError: true,
    }),
    dualPackage,
  ],
};
