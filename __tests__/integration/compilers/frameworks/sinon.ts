import assert from 'node:assert/strict';
import { Bind, Memoize, WithFields } from 'bedeck';
import sinon from 'sinon';
import { test } from './support.js';

test('a method with @Bind, and a decorated field, are stubbed by value', () => {
  @WithFields
  class Button {
    @Bind click() {
      return this;
    }
    @Memoize press = () => this;
  }
  const button = new Button();
  for (const name of ['click', 'press'] as const) {
    const fake = sinon.fake.returns('stubbed');
    sinon.stub(button, name).value(fake);
    assert.deepEqual([button[name](), fake.callCount], ['stubbed', 1]);
    sinon.restore();
    assert.equal(button[name].call(null), button);
  }
});

test('with @Bind on the class, methods are stubbed as usual', () => {
  @Bind
  class Button {
    @Memoize click() {
      return this;
    }
  }
  const button = new Button();
  sinon.stub(button, 'click').returns('stubbed');
  assert.equal(button.click(), 'stubbed');
  sinon.restore();
  assert.equal(button.click.call(null), button);
});
