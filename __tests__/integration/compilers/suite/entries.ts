import assert from 'node:assert/strict';
import { defaultContainer, WithFields } from 'bedeck';
import { App, AppModule, appEvents, navigate, Route, Translate } from 'bedeck/app';
import { Validate } from 'bedeck/contract';
import { Observe, Watch } from 'bedeck/observe';
import { test } from './support.js';

test('@Observe and @Watch see changes, and not the initial value', () => {
  const log: unknown[] = [];
  const settings = { theme: 'light' };
  @WithFields
  class Cart {
    name = 'cart';
    @Observe((path) => log.push(path)) state = { items: [1] };
    @Watch(settings, 'theme') restyle(_path: string, theme: string) {
      log.push(`${this.name} ${theme}`);
    }
  }
  const cart = new Cart();
  cart.state.items.push(2);
  cart.state = { items: [] };
  settings.theme = 'dark';
  assert.deepEqual(log, ['items', '', 'cart dark']);
});

test('an application starts its modules, with their texts and routes', () => {
  const log: unknown[] = [];
  Object.assign(globalThis, { location: new URL('https://example.com/'), addEventListener() {} });
  appEvents.on('appStarted', () => log.push('started'));
  @AppModule
  @Translate({ en_GB: 'User' })
  class Users {
    declare i18n: string;
    @Route('/users/:id') show({ id }: { id: string }) {
      log.push(`${this.i18n} ${id}`, this instanceof Users);
    }
  }
  @App()
  class Shop {
    onStart() {
      log.push(this instanceof Shop);
    }
  }
  navigate('#/users/1');
  assert.deepEqual(log, [true, 'started', 'User 1', true]);
  assert.ok(defaultContainer.has(Users) && defaultContainer.has(Shop));
});

test('@Validate passes on what the schema parsed', () => {
  const trimmed = {
    '~standard': { validate: (text: unknown) => ({ value: String(text).trim() }) },
  };
  class Greeter {
    @Validate(trimmed) greet(name: string) {
      return `<${name}>`;
    }
  }
  assert.equal(new Greeter().greet(' a '), '<a>');
});
