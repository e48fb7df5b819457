import * as b from 'bedeck';
import { flush } from '../support';

const registered = new Set<object>();
const register = (Class) => void registered.add(Class);

function button(...decorators: any[]): any {
  class Button {
    isRegistered: boolean;

    constructor() {
      // A browser throws unless this is so.
      this.isRegistered = registered.has(new.target);
    }

    self() {
      return this;
    }
  }
  return Reflect.decorate(decorators, Button);
}

let warn: jest.SpyInstance;
beforeEach(() => {
  warn = jest.spyOn(console, 'warn').mockImplementation();
  const getName = (Class) => (registered.has(Class) ? 'my-button' : null);
  Object.assign(globalThis, { customElements: { getName } });
});
afterEach(() => Reflect.deleteProperty(globalThis, 'customElements'));

test.each([
  ['after', [register, b.Bind], []],
  [
    'before',
    [b.Bind, register],
    [
      '@Bind on Button misses the elements that the browser creates, as the class was registered ' +
        'first. Put @Bind beneath @customElement (docs/frameworks.md).',
    ],
  ],
])('an element that is registered %s it is decorated can be built', async (_, stack, warnings) => {
  const element = new (button(...stack))();
  await flush();
  expect([element.isRegistered, element.self.call(null) === element]).toEqual([true, true]);
  expect(warn.mock.calls.flat()).toEqual(warnings);
});

test('a subclass of an element that was registered first is built as itself', async () => {
  class Fancy extends button(b.Bind, register) {}
  expect(new Fancy()).toBeInstanceOf(Fancy);
  await flush();
});

test('a browser whose registry cannot name a class builds it without a warning', async () => {
  Object.assign(globalThis, { customElements: {} });
  const Button = button(b.Bind);
  expect(new Button().constructor).toBe(Button);
  await flush();
  expect(warn).not.toHaveBeenCalled();
});
