import type { Layer } from './decorate/layer.js';
import type { State, States } from './state.js';
import type { ScopeOptions } from './types.js';
import { isObject, propertyOf } from './values.js';

/** So many states of an owner are found by looking through a list. Others are in a `WeakMap`. */
const MAX_LISTED = 8;
const LOOKUPS_PER_MOVE = 256;

class Returning {
  constructor(owner: object) {
    return owner;
  }
}

/**
 * Puts a private field on an owner, which nothing else can see. A `WeakMap` entry would be most of the
 * cost of a short-lived instance. The field lists keys and their values in turn.
 */
class Owner extends Returning {
  readonly #list: unknown[];

  constructor(owner: object, key: object, value: unknown) {
    super(owner);
    this.#list = [key, value];
  }

  static get(owner: object, key: object): unknown {
    if (!(#list in owner)) return undefined;
    const list = owner.#list;
    for (let at = 0; at < list.length; at += 2) if (list[at] === key) return list[at + 1];
    return undefined;
  }

  /** Says whether there was room. */
  static add(owner: object, key: object, value: unknown): boolean {
    if (!(#list in owner)) return Object.isExtensible(owner) && !!new Owner(owner, key, value);
    return owner.#list.length < 2 * MAX_LISTED && !!owner.#list.push(key, value);
  }
}

/** React Native's preset compiles a private field to a property, which copies and proxies would see. */
function hasPrivateFields(): boolean {
  return Reflect.ownKeys(new Owner({}, {}, undefined)).length === 0;
}

const HAS_PRIVATE_FIELDS = /* @__PURE__ */ hasPrivateFields();

/** What Vue's proxies, and bedeck's own, answer with the object that they stand for. */
export const PROXIED = '__v_raw';

/** The object that owns the state of calls on `self`: an instance, also behind such proxies of it. */
export function ownerOf(self: object): object {
  const raw = propertyOf(self, PROXIED);
  const isProxy =
    isObject(raw) && raw !== self && Object.getPrototypeOf(raw) === Object.getPrototypeOf(self);
  return isProxy ? ownerOf(raw) : self;
}

/** States by owner, which are invisible, work on frozen instances, and go when their owner does. */
export function createStates<S>(single: boolean, create: (self: unknown) => S): States<S> {
  let common: S | undefined;
  const ofAll = (self: unknown): S => (common ??= create(self));
  if (single) return { single, of: ofAll, existing: () => common };

  const mapped = new WeakMap<object, S>();
  let lookups = 0;
  const find = (owner: object): S | undefined => {
    const state = Owner.get(owner, mapped) as S | undefined;
    // The `WeakMap` is slow to add to but quicker to read, so owners that are called often move there.
    if (state && ++lookups % LOOKUPS_PER_MOVE === 0) mapped.set(owner, state);
    return state;
  };
  const add = (self: object): S => {
    const owner = ownerOf(self);
    const known = owner === self ? undefined : (mapped.get(owner) ?? find(owner));
    if (known) return known;
    const state = create(self);
    if (!HAS_PRIVATE_FIELDS || !Owner.add(owner, mapped, state)) mapped.set(owner, state);
    return state;
  };
  return {
    single,
    of: (self) => (isObject(self) ? (mapped.get(self) ?? find(self) ?? add(self)) : ofAll(self)),
    existing: (self) => mapped.get(ownerOf(self)) ?? find(ownerOf(self)),
  };
}

/** Whether a layer has one state for all callers. */
export function isSingle(layer: Layer): boolean {
  return !layer.target || (layer.options as ScopeOptions).scope === 'class';
}

/** Gives a layer its states, as its `scope` asks, and returns the way to a caller's state. */
export function keepState<S extends State>(
  layer: Layer,
  create: (self: unknown) => S,
): (self: unknown) => S {
  const states = createStates(isSingle(layer), create);
  layer.states = states;
  return states.of;
}
