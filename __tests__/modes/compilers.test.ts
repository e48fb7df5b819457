import * as b from 'bedeck';
import { flush } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

/** Applies a standard decorator to a field, and leaves it to the test when its initializers run. */
function decorateField(decorator, name: string, isStatic = false) {
  const extras = [];
  const addInitializer = (extra) => extras.push(extra);
  const context = { kind: 'field', name, static: isStatic, metadata: {}, addInitializer };
  const init = decorator(undefined, context);
  return {
    init: (self, value?) => init.call(self, value),
    runExtras: (self) => extras.forEach((extra) => extra.call(self)),
  };
}

const define = (self, name: string, value: unknown) =>
  Object.defineProperty(self, name, { value, writable: true, configurable: true });

describe('where initializers run before the fields, as in version 2022-03', () => {
  function build(decorator, value?) {
    const { init, runExtras } = decorateField(decorator, 'x');
    const instance = new (class A {})();
    runExtras(instance);
    return define(instance, 'x', init(instance, value));
  }

  test('a function is decorated and a dependency injected', async () => {
    const { x } = build(b.Memoize, () => ({}));
    const container = new b.DIContainer().provide('port', 80);
    await flush();
    expect([x() === x(), build(container.Inject('port')).x]).toEqual([true, 80]);
    expect(warn).not.toHaveBeenCalled();
  });

  test('a decorator that follows the field warns', async () => {
    build(b.Immutable, []);
    await flush();
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^@Immutable on A.x .*`accessor x`/)]]);
  });
});

test('a static field that is defined after its initializers, as by swc, is taken over later', async () => {
  const { init, runExtras } = decorateField(b.Immutable, 'x', true);
  class A {}
  const value = init(A, ['a']);
  runExtras(A);
  const settings = define(A, 'x', value);
  await flush();
  expect(settings.x).toEqual(['a']);
  expect(() => (settings.x = [])).toThrow('cannot be assigned again');
});

test('a class given to @Bind as its context is named when the result is applied', () => {
  class Context {}
  expect(() => (b.Bind(Context) as any)({}, 'click', {})).toThrow(
    'If you wrote @Bind(Context), it takes no class; write @Bind.',
  );
});

test('a replaced class still counts as a class', () => {
  @b.Assign('role', 'admin')
  @b.Freeze
  class Empty {}
  expect(() => b.Assign(Empty)).toThrow('it was given nothing');
  expect(b.readMeta(Empty, 'role')).toBe('admin');
});
