import { isDrop } from '../core/call/drops.js';
import { type Layer, layersOf } from '../core/decorate/layer.js';
import type { Fn, Member } from '../core/types.js';
import { chainOf, isPromise, isThenable } from '../core/values.js';
import { complain } from './events.js';
import { currentPlace, match, onLocationChange } from './location.js';

/** A route that is listening. */
interface Binding {
  readonly layer: Layer;
  /** Called at a match, since a class that is no module is created only then. */
  readonly ownerOf: () => object | undefined;
}

/** One stay at a place. Leaving and coming back is another. */
interface Visit {
  readonly place: string;
}

const bindings: Binding[] = [];
const claimed = new WeakSet<object>();
let visit: Visit | undefined;

/** Calls `proceed` on a clear yes: nothing but `true` by the time `ask` has ended, or first after it. */
function authorize(
  ask: (allow: (yes: unknown) => void) => unknown,
  proceed: () => void,
  fail: (error: unknown) => void,
): void {
  const answers: unknown[] = [];
  let asking = true;
  const allow = (yes: unknown): void => {
    if (answers.push(yes) === 1 && !asking && yes === true) proceed();
  };
  const conclude = (returned: unknown): void => {
    if (typeof returned === 'boolean') allow(returned);
    asking = false;
    if (answers.length && answers.every((yes) => yes === true)) proceed();
  };
  const returned = ask(allow);
  if (isThenable(returned)) returned.then(conclude, fail);
  else conclude(returned);
}

function dispatch({ layer, ownerOf }: Binding, during: Visit): void {
  const { path, auth } = layer.options as { path: string; auth?: Fn };
  const params = match(path, during.place);
  if (!params) return;
  const fail = (error: unknown): void => complain(layer, error);
  const guarded = (work: () => void): void => {
    try {
      // The location may have changed before the event that says so.
      if (visit === during && currentPlace() === during.place) work();
    } catch (error) {
      fail(error);
    }
  };
  guarded(() => {
    const owner = ownerOf() as Record<Member, Fn> | undefined;
    if (!owner) return;
    const run = (): void =>
      guarded(() => {
        const result = owner[layer.member!](params);
        if (isPromise(result))
          result.catch((error: unknown) => isDrop(layer, error) || fail(error));
      });
    if (auth) authorize((allow) => auth.call(owner, allow, { ...params }), run, fail);
    else run();
  });
}

function onChange(): void {
  const place = currentPlace();
  if (place === visit?.place) return;
  const during = (visit = { place });
  for (const binding of [...bindings]) dispatch(binding, during);
}

/** Makes a route listen, and runs it if it matches now. Outside a browser there is no location. */
export function listen(layer: Layer, ownerOf: Binding['ownerOf']): void {
  if (typeof location === 'undefined') return;
  if (!visit) onLocationChange(onChange);
  onChange();
  const binding = { layer, ownerOf };
  bindings.push(binding);
  dispatch(binding, visit!);
}

/** Notes that a module will start the routes of a prototype, inherited ones included. */
export function claimRoutes(prototype: object): void {
  for (const link of chainOf(prototype)) claimed.add(link);
}

export function isClaimed(prototype: object): boolean {
  return claimed.has(prototype);
}

/** Starts a module's routes. An override that has routes of its own replaces its parent's. */
export function startRoutes(module: object): void {
  const routes = layersOf(module).filter(({ name }) => name === 'Route');
  for (const layer of routes) {
    const nearest = routes.find(({ member }) => member === layer.member)!;
    if (nearest.stack === layer.stack) listen(layer, () => module);
  }
}
