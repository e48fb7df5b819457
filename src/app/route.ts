import { onReplacement } from '../core/classes/construction.js';
import { needingArgument } from '../core/decorate/forms.js';
import { classOf, type Layer, record } from '../core/decorate/layer.js';
import { check, FUNCTION } from '../core/decorate/options.js';
import type { Class, Decorator } from '../core/types.js';
import { instanceOf } from './instances.js';
import { unsupportedPart } from './pattern.js';
import { isClaimed, listen } from './router.js';

/** The decoded `:params` of a route's path. */
export type RouteParams = Record<string, string>;

/** Says whether a route may run: through `allow`, or by returning a boolean or a promise of one. */
export type RouteAuth<This = unknown> = (
  this: This,
  allow: (allowed: boolean) => void,
  params: RouteParams,
) => unknown;

function startListening(layer: Layer): void {
  const target = layer.target!;
  let Owner = classOf(target) as unknown as Class;
  onReplacement(Owner, (Subclass) => (Owner = Subclass));
  // Whether the class is a module is known only once its own decorators have run.
  void Promise.resolve().then(() => {
    if (typeof target === 'function') listen(layer, () => Owner);
    // A module that inherits the route may yet be defined, and then takes it over.
    else listen(layer, () => (isClaimed(target) ? undefined : instanceOf(Owner)));
  });
}

/** Runs a method with the path's `:params` whenever the location matches, by hash or by history. */
export function Route<This>(path: string, auth?: RouteAuth<This>): Decorator<This>;
export function Route(...input: unknown[]): unknown {
  return needingArgument('Route', ['method'], input, 'path', ({ layer, slot, whenDefined }) => {
    const [path, auth] = input;
    check(layer, 'path', path, [
      'text that starts with "/"',
      () => typeof path === 'string' && path[0] === '/',
    ]);
    const unsupported = unsupportedPart(path as string);
    if (unsupported) {
      console.warn(
        `${layer.label}: "${unsupported}" will not match as it seems to. ` +
          'Make each segment plain text, ":name", ":name?" or a final "*" (docs/app.md).',
      );
    }
    // Given but undefined, as after a mistyped import, it would leave the route open.
    if (input.length > 1) check(layer, 'auth', auth, FUNCTION);
    layer.options = auth ? { path, auth } : { path };
    record(layer, slot.value);
    whenDefined(() => startListening(layer));
  });
}
