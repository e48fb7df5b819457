import { isDrop } from '../core/call/drops.js';
import { type Layer, layersOf } from '../core/decorate/layer.js';
import { BOOLEAN, check, checkOptions, misuse, TEXT } from '../core/decorate/options.js';
import type { Fn, Member } from '../core/types.js';
import { chainOf, isObject, isPromise } from '../core/values.js';
import { authorize } from './authorize.js';
import { complain } from './events.js';
import { changeLocation, currentPlace, onLocationChange } from './location.js';
import { match } from './pattern.js';

/** A route that is listening. */
interface Binding {
  readonly layer: Layer;
  /** Called at a match, since a class that is no module is created only then. */
  readonly ownerOf: () => object | undefined;
}

/** One stay at a place. Leaving and coming back is another. */
interface Visit {
  readonly place: string;
  /** The routes that have run. Each runs once in a visit. */
  readonly ran: Set<Binding>;
  /** The routes whose `auth` has yet to return. One that redirects must not be asked in a loop. */
  readonly asking: Set<Binding>;
}

const bindings: Binding[] = [];
const claimed = new WeakSet<object>();
let visit: Visit | undefined;
let paused = false;

function isCurrent(during: Visit): boolean {
  // The location may have changed before the event that says so.
  return visit === during && currentPlace() === during.place;
}

/** Runs a route, if it matches, has not run in this visit, and is allowed. */
function dispatch(binding: Binding, during: Visit): void {
  const { layer, ownerOf } = binding;
  const { path, auth } = layer.options as { path: string; auth?: Fn };
  const { place, ran, asking } = during;
  const params = match(path, place);
  if (!params || paused || ran.has(binding) || asking.has(binding) || !isCurrent(during)) return;

  const fail = (error: unknown): void => complain(layer, error);
  const run = (owner: object): void => {
    if (ran.has(binding) || !isCurrent(during)) return;
    ran.add(binding);
    try {
      const result = (owner as Record<Member, Fn>)[layer.member!](params);
      if (isPromise(result)) result.catch((error: unknown) => isDrop(layer, error) || fail(error));
    } catch (error) {
      fail(error);
    }
  };

  try {
    const owner = ownerOf();
    if (!owner) return;
    if (!auth) return run(owner);
    asking.add(binding);
    authorize((allow) => auth.call(owner, allow, { ...params }), {
      onReturn: () => asking.delete(binding),
      onAllow: () => run(owner),
      onError: fail,
    });
  } catch (error) {
    fail(error);
  }
}

function dispatchAll(during: Visit): void {
  for (const binding of [...bindings]) dispatch(binding, during);
}

/** Starts a visit, if the place has changed. */
function followLocation(): void {
  const place = currentPlace();
  if (place !== visit?.place) dispatchAll((visit = { place, ran: new Set(), asking: new Set() }));
}

/** Goes to `/path` by history, or to `#/path` by hash, and runs the routes that match. */
export function navigate(path: string): void;
/** With `replace`, the path takes the current entry's place in the history, as a redirect should. */
export function navigate(path: string, options?: { replace?: boolean }): void;
export function navigate(path: string, options?: unknown): void {
  const site = { label: 'navigate' };
  check(site, 'the path', path, TEXT);
  // As a callback of `forEach`, it is given an index.
  const given = isObject(options) ? options : undefined;
  const { replace = false } = checkOptions<{ replace?: boolean }>(site, given, {
    replace: BOOLEAN,
  });
  if (typeof location === 'undefined') misuse(site, 'it needs a browser');

  const before = visit;
  changeLocation(path, replace);
  followLocation();
  // At the same place, the routes that were denied are asked again: the user may have signed in.
  if (visit === before) dispatchAll(visit!);
}

/** Makes a route listen, and runs it if it matches now. Outside a browser there is no location. */
export function listen(layer: Layer, ownerOf: Binding['ownerOf']): void {
  if (typeof location === 'undefined') return;
  if (!bindings.length) onLocationChange(followLocation);
  followLocation();
  const binding = { layer, ownerOf };
  bindings.push(binding);
  dispatch(binding, visit!);
}

/** Holds all routes back until `resumeRoutes`. */
export function pauseRoutes(): void {
  paused = true;
}

/** Runs the routes of the place where the user is by now. */
export function resumeRoutes(): void {
  if (bindings.length) followLocation();
  paused = false;
  if (visit) dispatchAll(visit);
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
