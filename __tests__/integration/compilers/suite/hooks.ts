import assert from 'node:assert/strict';
import {
  After,
  AfterAsync,
  Around,
  AroundAsync,
  Assign,
  Before,
  BeforeAsync,
  compose,
  createDecorator,
  Decorate,
  Deprecate,
  MapErrors,
  MapErrorsAsync,
  Memoize,
  Promised,
  readDecorators,
  readMeta,
} from 'bedeck';
import { compiler, sleep, takeWarnings, test } from './support.js';

test('hooks run from the top down, and leave a method synchronous', () => {
  const log: string[] = [];
  class Maths {
    @Before((n) => log.push(`before ${n}`))
    @After((result) => log.push(`after ${result}`))
    @Around((proceed, n) => proceed(n + 1))
    double(n: number): number {
      return n * 2;
    }
  }
  assert.equal(new Maths().double(1), 4);
  assert.deepEqual(log, ['before 1', 'after 4']);
});

test('async hooks are awaited', async () => {
  const log: string[] = [];
  class Maths {
    @BeforeAsync((n) => sleep().then(() => log.push(`before ${n}`)))
    @AfterAsync((result) => sleep().then(() => log.push(`after ${result}`)))
    @AroundAsync(async (proceed, n) => (await proceed(n)) + 1)
    async double(n: number) {
      log.push('run');
      return n * 2;
    }
  }
  assert.equal(await new Maths().double(1), 3);
  assert.deepEqual(log, ['before 1', 'run', 'after 3']);
});

test('@MapErrors and @MapErrorsAsync replace an error, and keep it as the cause', async () => {
  const cause = new Error('raw');
  class Api {
    @MapErrors(() => new Error('mapped')) now() {
      throw cause;
    }
    @MapErrorsAsync(async () => new Error('mapped')) async later() {
      throw cause;
    }
  }
  assert.throws(() => new Api().now(), { message: 'mapped', cause });
  await assert.rejects(new Api().later(), { message: 'mapped', cause });
});

test('@Decorate wraps once for each instance', () => {
  let wraps = 0;
  class Maths {
    @Decorate((method) => (wraps++, (n: number) => method(n + 1)))
    double(n: number): number {
      return n * 2;
    }
  }
  const maths = new Maths();
  assert.deepEqual([maths.double(1), maths.double(2), new Maths().double(3), wraps], [4, 6, 8, 2]);
});

test('@Promised hands the method a resolver', async () => {
  class Dialog {
    ask(question: string): Promise<string>;
    @Promised
    ask(question: string, resolve?: (answer: string) => void): Promise<string> | void {
      resolve!(`${question} Yes.`);
    }
  }
  assert.equal(await new Dialog().ask('Sure?'), 'Sure? Yes.');
});

test('@Deprecate warns at the first use of a method or an accessor', async () => {
  class Old {
    @Deprecate method() {}
    @Deprecate('Use area.') get size() {
      return 1;
    }
  }
  assert.deepEqual(await takeWarnings(), []);
  for (const old of [new Old(), new Old()]) {
    old.method();
    assert.equal(old.size, 1);
  }
  assert.deepEqual(await takeWarnings(), [`${Old.name}.method is deprecated.`, 'Use area.']);
});

test("a stack keeps the method's name, length, flags and metadata", () => {
  const Route = (method: object, _member: unknown, descriptor?: PropertyDescriptor): void =>
    Reflect.defineMetadata('path', '/sum', descriptor?.value ?? method);
  const Negated = createDecorator('Negated', (method) => {
    return function (...args) {
      return -Number(method.apply(this, args));
    };
  });
  const Both = compose(Memoize, Negated);
  @Assign({ area: 'maths' })
  class Maths {
    @Assign.role('admin') @Both @Route sum(a: number, b: number) {
      return a + b;
    }
  }
  const { value, ...flags } = Object.getOwnPropertyDescriptor(Maths.prototype, 'sum')!;
  assert.equal(new Maths().sum(1, 2), -3);
  assert.deepEqual(flags, { writable: true, enumerable: false, configurable: true });
  assert.deepEqual([value.name, value.length], ['sum', 2]);
  assert.equal(Reflect.getMetadata('path', value), '/sum');
  assert.deepEqual([readMeta(Maths), readMeta(value)], [{ area: 'maths' }, { role: 'admin' }]);
  assert.deepEqual(
    readDecorators(Maths, 'sum').map(({ name }) => name),
    ['Assign', 'Memoize', 'Negated'],
  );
});

test('a decorator on the wrong kind of member fails when the class is defined', () => {
  assert.throws(() => {
    class Wrong {
      // @ts-expect-error types refuse it too
      @Memoize() field = 1;
    }
    // A standard decorator first sees a field's value when an instance is built.
    return compiler.standard ? new Wrong() : Wrong;
  }, /^TypeError: @Memoize on \S+\.field: it cannot decorate a field/);
});
