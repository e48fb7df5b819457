const assert = require('node:assert/strict');

/** Uses the root entry, and checks that every other one loads. `load` is `require` or `import`. */
module.exports = async function use(load) {
  const b = await load('bedeck');
  let runs = 0;
  const find = b.promiseCache(b.timeout(async () => [++runs, b.currentSignal().aborted], 60_000));
  assert.equal(String(await Promise.all([find({ id: 1 }), find({ id: 1 })])), '1,false,1,false');

  const entries = Object.keys(require('bedeck/package.json').exports).filter(
    (path) => !path.endsWith('.json'),
  );
  for (const path of entries) {
    assert.ok(Object.keys(await load(`bedeck${path.slice(1)}`)).length, path);
  }
  return 'used';
};
