import type { Layer } from '../decorate/layer.js';

// The browser constructs the very class that was registered as a custom element, and no subclass.

const platform = globalThis as { customElements?: { getName?(Class: object): string | null } };

/** Whether this very class is registered as a custom element. */
export function isElement(Class: object): boolean {
  return !!platform.customElements?.getName?.(Class);
}

/** Waits a microtask, since a standard decorator registers its class only once that is defined. */
export function warnIfElement({ label, name, target }: Layer): void {
  if (!platform.customElements) return;
  void Promise.resolve().then(() => {
    if (!isElement(target!)) return;
    console.warn(
      `${label} misses the elements that the browser creates, as the class was registered first. ` +
        `Put @${name} beneath @customElement (docs/frameworks.md).`,
    );
  });
}
