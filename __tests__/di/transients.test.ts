import { DIContainer } from 'bedeck';

test.each([0, 1, 2, 3, 4, 5])(
  'a transient with %i parameters gets just those each time',
  (count) => {
    const deps = Array.from({ length: count }, (_, index) => index);
    class Holder {
      args: unknown[];
      constructor(...args: unknown[]) {
        this.args = args;
      }
    }
    const container = new DIContainer().provideClass(Holder, Holder, {
      deps,
      lifetime: 'transient',
    });
    deps.forEach((token) => container.provide(token, token));
    expect([1, 2, 3].map(() => container.inject(Holder).args)).toStrictEqual([deps, deps, deps]);
  },
);

test('a constructor may provide what the next instance takes', () => {
  const container = new DIContainer();
  class Counter {
    constructor(readonly count: number) {
      container.provide('count', count + 1);
    }
  }
  class Outer {
    constructor(readonly counter: Counter) {}
  }
  container
    .provide('count', 0)
    .provideClass(Counter, Counter, { deps: ['count'], lifetime: 'transient' });
  container.provideClass(Outer, Outer, { deps: [Counter], lifetime: 'transient' });
  const [first, second] = [1, 2].map(() => container.inject(Outer).counter.count);
  expect(second).toBeGreaterThan(first);
});
