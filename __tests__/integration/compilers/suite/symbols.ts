import assert from 'node:assert/strict';
import { control, Immutable, Lazy, Memoize, Once, WithFields } from 'bedeck';
import { test } from './support.js';

const method = Symbol('method');
const getter = Symbol('getter');
const field = Symbol('field');

test('methods and getters may have symbol names', () => {
  let runs = 0;
  class Counter {
    @Memoize [method](_key: string) {
      return ++runs;
    }
    @Lazy get [getter]() {
      return ++runs;
    }
    @Once() static [method]() {
      return ++runs;
    }
  }
  const counter = new Counter();
  const read = () => [counter[method]('a'), counter[getter], Counter[method]()];
  assert.deepEqual(read(), [1, 2, 3]);
  control(counter, method).invalidate('a');
  assert.deepEqual(read(), [4, 2, 3]);
});

test('fields may have symbol names', () => {
  @WithFields
  class Settings {
    @Immutable static [field] = ['a'];
    @Immutable [field] = ['b'];
  }
  const values = [Settings[field], new Settings()[field]];
  assert.deepEqual(values, [['a'], ['b']]);
  assert.deepEqual(values.map(Object.isFrozen), [true, true]);
});
