// Loads both builds, and a second reflect-metadata at the place that the arguments name.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const [copy, when] = process.argv.slice(2);
if (when === 'before') require(copy);
const esm = await import('bedeck');

function method() {
  return new Promise((resolve) => {
    const signal = esm.currentSignal();
    signal.addEventListener('abort', () => resolve((method.reason = signal.reason)));
  });
}
Reflect.defineMetadata('guards', ['admin'], method);
const api = esm.applyTo({ method }, 'method', esm.Assign.role('admin'), esm.Mutex);

if (when === 'between') require(copy);
const cjs = require('bedeck');
assert.notEqual(cjs.Timeout, esm.Timeout);
cjs.applyTo(api, 'method', cjs.Timeout(1));

assert.deepEqual(Reflect.getMetadata('guards', api.method), ['admin']);
assert.deepEqual(cjs.readMeta(api.method), { role: 'admin' });
assert.equal(
  esm
    .readDecorators(api, 'method')
    .map(({ name }) => name)
    .join(),
  'Timeout,Assign,Mutex',
);
await assert.rejects(api.method(), esm.TimeoutError);
assert.ok(method.reason instanceof cjs.TimeoutError);
assert.equal(esm.control(api, 'method').stats().timeouts, 1);

class Service {}
esm.Singleton(Service);
assert.equal(cjs.defaultContainer, esm.defaultContainer);
const holder = {};
cjs.Inject(Service)(holder, 'service', undefined);
assert.ok(holder.service instanceof Service);
console.log('one');
