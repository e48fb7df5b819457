// Some runtimes lack `WeakRef` and `FinalizationRegistry`. There, these hold on to their objects.

/** A reference that does not keep its object alive. */
export interface Reference<T> {
  deref(): T | undefined;
}

export function referenceTo<T extends object>(object: T): Reference<T> {
  return typeof WeakRef === 'function' ? new WeakRef(object) : { deref: () => object };
}

/** Calls `cleanUp` with what was registered beside an object, once that has been collected. */
export function createFinalizer<T>(
  cleanUp: (held: T) => void,
): FinalizationRegistry<T> | undefined {
  return typeof FinalizationRegistry === 'function' ? new FinalizationRegistry(cleanUp) : undefined;
}

/** A set that can be listed, and yet does not keep its items alive. */
export class WeakList<T extends object> {
  private readonly references = new Set<Reference<T>>();
  private readonly added = new WeakSet<T>();
  private readonly finalizer = createFinalizer<Reference<T>>(
    Set.prototype.delete.bind(this.references),
  );

  add(item: T): void {
    if (this.added.has(item)) return;
    const reference = referenceTo(item);
    this.added.add(item);
    this.references.add(reference);
    this.finalizer?.register(item, reference);
  }

  items(): T[] {
    return [...this.references].flatMap((reference) => reference.deref() ?? []);
  }
}
