import './browser.js';
import assert from 'node:assert/strict';
import { Bind, Deprecate, Immutable } from 'bedeck';
import { html, LitElement } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { takeWarnings, test } from './support.js';

async function textOf(element: LitElement): Promise<string> {
  document.body.append(element);
  await element.updateComplete;
  return element.shadowRoot.textContent;
}

test('@Bind works beneath @customElement', async () => {
  @customElement('bound-beneath')
  @Bind
  class Beneath extends LitElement {
    @property() accessor text = 'a';
    who() {
      return this;
    }
    render() {
      return html`${this.text}`;
    }
  }
  for (const element of [new Beneath(), document.createElement('bound-beneath') as Beneath]) {
    assert.equal(element.who.call(null), element);
    assert.equal(await textOf(element), 'a');
    element.setAttribute('text', 'b');
    assert.equal(await textOf(element), 'b');
  }
});

test('above @customElement, @Bind leaves the class in working order and says where it belongs', async () => {
  @Bind
  @customElement('bound-above')
  class Above extends LitElement {
    render() {
      return html`above`;
    }
  }
  assert.deepEqual([await textOf(new Above()), new Above() instanceof Above], ['above', true]);
  assert.match((await takeWarnings()).join(), /^@Bind on Above .* beneath @customElement/);
});

test('a @property with @Deprecate or @Immutable, in either order, still renders', async () => {
  @customElement('old-names')
  class Old extends LitElement {
    @Deprecate('above') @property() accessor above = 'a';
    @property() @Deprecate('beneath') accessor beneath = 'b';
    @Immutable @property() accessor once: string;
    render() {
      return html`${this.above}${this.beneath}${this.once}`;
    }
  }
  const element = new Old();
  assert.equal(await textOf(element), 'ab');
  element.above = 'c';
  assert.equal(await textOf(element), 'cb');
  element.beneath = 'd';
  assert.equal(await textOf(element), 'cd');
  element.once = 'e';
  assert.equal(await textOf(element), 'cde');
  assert.throws(() => (element.once = 'f'), /cannot be assigned again/);
  assert.deepEqual((await takeWarnings()).sort(), ['above', 'beneath']);
});
