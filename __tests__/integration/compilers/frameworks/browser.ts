import { JSDOM } from 'jsdom';

// Lit reads these as it is imported.
const { window } = new JSDOM();
for (const name of ['document', 'Document', 'customElements', 'HTMLElement', 'CSSStyleSheet']) {
  Reflect.set(globalThis, name, window[name]);
}
