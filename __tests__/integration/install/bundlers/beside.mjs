// Loads the bundlers' build and a program's own reflect-metadata, in the order of the arguments.
import assert from 'node:assert/strict';

const methods = [];
for (const name of process.argv.slice(2)) {
  await import(name);
  const method = () => name;
  Reflect.defineMetadata('from', name, method);
  methods.push(method);
}
assert.match(import.meta.resolve('bedeck'), /dist\/esm/);
const { control, memoize } = await import('bedeck');
for (const method of methods) {
  const memoized = memoize(method);
  assert.equal(Reflect.getMetadata('from', memoized), memoized());
  assert.equal(control(memoized).stats().misses, 1);
}
console.log('kept');
