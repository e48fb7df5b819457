import { classOf, homeOf, type Layer, membersOf, stackOf } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { createStates, isSingle } from '../core/owners.js';
import { shared } from '../core/shared.js';
import { chainOf, isObject } from '../core/values.js';
import { warn } from '../core/warnings.js';
import { Lanes } from '../lanes/lanes.js';
import type { Queue } from '../lanes/queue.js';

/** One owner's queues under a name. `limit` is that of the first call. */
interface NamedQueues {
  readonly queues: Lanes<Queue>;
  limit?: number;
}

/** The lock that members share by giving one name. */
interface NamedLock {
  readonly name: string;
  /** The first member that gave it. */
  readonly layer: Layer;
  readonly limit: unknown;
  readonly keyed: boolean;
  readonly of: (self: unknown) => NamedQueues;
}

/** By a member's options, which its copy in the class that mixes it in has too. */
const locks = /* @__PURE__ */ shared('named-locks', () => new WeakMap<object, NamedLock>());

/** The lock of that name that the members of these objects use: a parent's first, mixed-in ones last. */
function findLock(holders: object[], name: string): NamedLock | undefined {
  return holders
    .flatMap((holder) => chainOf(holder).reverse())
    .flatMap((link) => [...(membersOf(link)?.values() ?? [])].flatMap(stackOf))
    .map(({ options }) => locks.get(options))
    .find((lock) => lock?.name === name);
}

/** Static members and those of instances share their names. */
function holdersOf(target: object): object[] {
  const home = homeOf(target);
  return typeof home === 'function' ? [home.prototype ?? home, home] : [home];
}

function agree(a: NamedLock, b: NamedLock): boolean {
  // A limit that is a function is compared when it is read.
  const limits = a.limit === b.limit || typeof a.limit !== 'number' || typeof b.limit !== 'number';
  return limits && a.keyed === b.keyed && isSingle(a.layer) === isSingle(b.layer);
}

function disagreement({ name, layer }: NamedLock): string {
  return `give lock "${name}" the same limit, scope and use of key as ${layer.label}`;
}

/** The way to the queues that a member shares with the others of its caller's class that give `name`. */
export function namedQueues(
  layer: Layer,
  name: string,
  limit: unknown,
  keyed: boolean,
): (self: unknown, limit?: number) => Lanes<Queue> {
  if (!layer.target) {
    misuse(layer, 'a name is for methods of a class; pass all work to one function');
  }
  const { of } = createStates(isSingle(layer), () => ({ queues: new Lanes<Queue>(layer) }));
  const own: NamedLock = { name, layer, limit, keyed, of };
  const declared = findLock(holdersOf(layer.target), name) ?? own;
  if (!agree(declared, own)) misuse(layer, disagreement(declared));
  locks.set(layer.options, declared);

  // A member can be mixed into another class, so it is the caller's class that decides.
  const byClass = new WeakMap<object, NamedLock>();
  const lockOf = (self: unknown): NamedLock => {
    const Class = isObject(self) ? classOf(self) : undefined;
    if (!Class) return declared;
    let lock = byClass.get(Class);
    if (lock) return lock;
    lock = findLock(holdersOf(Class), name) ?? declared;
    if (!agree(lock, own)) {
      warn(layer, 'named lock', `it does not share its class's lock; ${disagreement(lock)}`);
      lock = declared;
    }
    byClass.set(Class, lock);
    return lock;
  };

  return (self, settled) => {
    const lock = lockOf(self);
    const named = lock.of(self);
    if (settled && (named.limit ??= settled) !== settled) misuse(layer, disagreement(lock));
    return named.queues;
  };
}
