const { pathToFileURL } = require('node:url');
const { transformSync } = require('esbuild');

/** A jest transformer for ES modules that were written for `node --test`. */
exports.process = (source, path) =>
  transformSync(source.replace("'node:test'", "'node-test-on-jest'"), {
    format: 'cjs',
    sourcefile: path,
    sourcemap: 'inline',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(path).href) },
  });
