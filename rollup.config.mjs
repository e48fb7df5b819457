import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import typescript from '@rollup/plugin-typescript';
import ts from 'typescript';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const input = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((path) => path !== './package.json')
    .map((path) => [posix.join(path, 'index'), `src/${path}/index.ts`]),
);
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
const onChange = resolve('node_modules/on-change/source/index.js');
const vendor = { name: 'vendor', resolveId: (id) => (id === 'on-change' ? onChange : null) };
const onChangeNotice = `/*! on-change\n${readFileSync('node_modules/on-change/license', 'utf8')}*/`;
const vendorNotice = {
  name: 'vendor-notice',
  renderChunk: (code, { moduleIds }) =>
    moduleIds.includes(onChange) ? `${onChangeNotice}\n${code}` : null,
};

const output = { dir: 'dist', generatedCode: 'es2015' };

/** For bundlers: a file for each source file, so that they can drop whatever is not imported. */
const modules = {
  ...output,
  format: 'esm',
  // npm would leave a node_modules folder out of the package.
  entryFileNames: ({ name }) => `esm/${name.replace('node_modules', 'vendor')}.js`,
  preserveModules: true,
  preserveModulesRoot: 'src',
  // The same API without polyfills of Map and Set. Only a resolver that reads `exports` finds it.
  paths: { 'reflect-metadata': 'reflect-metadata/lite' },
  plugins: [vendorNotice],
};

/** Leaves Node less to read: no comments, and ASCII alone, which it need not decode. */
const plainText = {
  name: 'plain-text',
  renderChunk: (code, { fileName }) =>
    ts
      .createPrinter({ removeComments: true })
      .printFile(ts.createSourceFile(fileName, code, ts.ScriptTarget.Latest))
      .replace(/[\u0080-\uffff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`),
};

/** For Node, whose loading time goes by the file: the root's code is one, which all entries share. */
const joined = (format, folder, extension, ...plugins) => ({
  ...output,
  format,
  entryFileNames: `${folder}/[name].${extension}`,
  chunkFileNames: `${folder}/[name].${extension}`,
  manualChunks: { bedeck: [input.index] },
  minifyInternalExports: false,
  plugins: [...plugins, plainText, vendorNotice],
});

/**
 * Node scans a CommonJS file that is imported for its exports, which for reflect-metadata takes as
 * long as all of bedeck does to load. A file that is required is not scanned.
 */
const requiredMetadata = {
  name: 'required-metadata',
  renderChunk(code, { fileName }) {
    const dist = posix.relative(posix.dirname(fileName), '.');
    return code.replace("import 'reflect-metadata';", `import '${dist}/node/metadata.cjs';`);
  },
  generateBundle() {
    const source = "require('reflect-metadata');\n";
    this.emitFile({ type: 'asset', fileName: 'node/metadata.cjs', source });
  },
};

export default {
  input,
  external: (id) =>
    id.startsWith('node:') || packages.some((name) => `${id}/`.startsWith(`${name}/`)),
  output: [modules, joined('esm', 'node', 'mjs', requiredMetadata), joined('cjs', 'cjs', 'js')],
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
