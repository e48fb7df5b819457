import { decorateField } from '../core/classes/fields.js';
import { createLayer, type Layer } from '../core/decorate/layer.js';
import type { Class } from '../core/types.js';
import { defaultContainer } from '../di/default.js';

/** The one instance of a class. It lives in `defaultContainer`, so that it can inject and be injected. */
export function instanceOf(Class: Class): object {
  if (!defaultContainer.has(Class)) defaultContainer.provideClass(Class, Class as never);
  return defaultContainer.inject(Class);
}

/** Gives the instances of a class a property, which they can read in their constructor already. */
export function offer({ name, target }: Layer, member: string, valueOf: () => unknown): void {
  const layer = createLayer(name, (target as Class).prototype, member);
  decorateField(layer, {}, { hidden: true, read: (_self, assigned) => assigned ?? valueOf() });
}
