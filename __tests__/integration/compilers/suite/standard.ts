import assert from 'node:assert/strict';
import {
  control,
  defaultContainer,
  explain,
  Freeze,
  Immutable,
  Inject,
  Memoize,
  readDecorators,
} from 'bedeck';
import { test } from './support.js';

test('#private members are decorated', () => {
  defaultContainer.provide('secret', 'sesame');
  class Vault {
    @Inject('secret') #secret!: string;
    @Immutable accessor keys = ['a'];
    @Memoize #field = () => ({});
    @Memoize #method() {
      return {};
    }
    @Memoize static #shared() {
      return {};
    }
    kept() {
      return [this.#field(), this.#method(), Vault.#shared()];
    }
    reset() {
      this.keys = [this.#secret];
    }
    secrets() {
      return [this.#secret, Object.isFrozen(this.keys)];
    }
  }
  const vault = new Vault();
  const kept = vault.kept();
  const same = () => vault.kept().map((value, index) => value === kept[index]);
  assert.deepEqual(same(), [true, true, true]);
  control(vault, '#method').clear();
  assert.deepEqual(same(), [true, false, true]);
  assert.deepEqual(vault.secrets(), ['sesame', true]);
  assert.throws(() => vault.reset(), /keys: it cannot be assigned again/);
});

test('records are read from a class that has no instance yet', () => {
  class Users {
    @Memoize(5) find() {}
  }
  assert.deepEqual(readDecorators(Users, 'find'), [{ name: 'Memoize', options: { ttl: 5 } }]);
  assert.match(explain(Users), /find +@Memoize/);
});

test('static members work in a class that is replaced', () => {
  @Freeze
  class Colour {
    @Memoize static mix = () => ({});
    static red = new Colour();
  }
  const mixed = Colour.mix();
  assert.equal(Colour.mix(), mixed);
  control(Colour, 'mix').clear();
  assert.notEqual(Colour.mix(), mixed);
  assert.ok(Object.isFrozen(Colour.red));
});
