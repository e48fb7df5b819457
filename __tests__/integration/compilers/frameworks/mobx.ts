import assert from 'node:assert/strict';
import { Bind, defaultContainer, Inject, Memoize, WithFields } from 'bedeck';
import { action, autorun, makeAutoObservable, makeObservable, observable } from 'mobx';
import { test } from './support.js';

function countsOf(counter: { count: number; add(): unknown }): number[] {
  const counts = [];
  autorun(() => counts.push(counter.count));
  counter.add.call(undefined);
  return counts;
}

test('makeAutoObservable refuses the subclass that a class decorator makes', () => {
  @Bind
  class Counter {
    constructor() {
      makeAutoObservable(this);
    }
  }
  assert.throws(() => new Counter(), /superclass/);
});

test('makeObservable goes with @Bind and @WithFields', () => {
  defaultContainer.provide('step', 2);
  @Bind
  @WithFields
  class Counter {
    @Inject('step') step: number;
    count = 0;
    constructor() {
      makeObservable(this, { count: observable, add: action });
    }
    add() {
      this.count += this.step;
    }
  }
  assert.deepEqual(countsOf(new Counter()), [0, 2]);
});

test('makeAutoObservable goes with decorated methods, and binds them itself', () => {
  class Counter {
    count = 0;
    constructor() {
      makeAutoObservable(this, {}, { autoBind: true });
    }
    @Memoize add() {
      this.count++;
    }
  }
  const counter = new Counter();
  assert.deepEqual(countsOf(counter), [0, 1]);
  counter.add();
  assert.equal(counter.count, 1);
});
