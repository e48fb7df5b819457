import { isAdopted, onAdoption } from './adoption.js';
import { isPrototype, type Layer, record } from '../decorate/layer.js';
import { ownerOf } from '../owners.js';
import { shared } from '../shared.js';
import { type Descriptor, METHOD_SLOT } from '../decorate/site.js';
import { definesField } from './source.js';
import type { Member } from '../types.js';
import { chainOf } from '../values.js';

/**
 * `first` is true if the field had no value. `declared` is true if the compiler is known to have
 * taken the value from the field's declaration; some compile that to an ordinary assignment.
 */
type OnWrite = (
  self: object,
  value: unknown,
  first: boolean,
  previous: unknown,
  declared: boolean,
) => unknown;

/** What one decorator does to a field. */
export interface FieldBehaviour {
  /** Given the kept value, returns what a read gives. */
  readonly read?: (self: object, value: unknown) => unknown;
  /** Given an assigned value, returns what to keep. */
  readonly write?: OnWrite;
  /** Called once an assigned value has been kept. */
  readonly written?: OnWrite;
  /** Gets the initial value now, if the compiler hands it over. All instances then share it. */
  readonly initial?: (value: unknown) => void;
  /** Keeps the field out of `Object.keys` and JSON. */
  readonly hidden?: boolean;
  /** Leaves the initializer to the first read, even when the instance is adopted. */
  readonly lazy?: boolean;
  /** Where a field cannot be followed, as a `#private` one, it is enough to set its initial value. */
  readonly needsNoAccessor?: boolean;
}

/** Instances that `@Freeze` froze. Freezing does not stop a setter, so a field looks here. */
export const frozen: WeakSet<object> = /* @__PURE__ */ shared('frozen', () => new WeakSet());

/** A field that an accessor stands in for, with the behaviours of all its decorators. */
export class Field {
  /** Innermost first. */
  private readonly behaviours: FieldBehaviour[] = [];
  private readonly values = new WeakMap<object, unknown>();
  /** Those for whom `start` has given a value, which the compiler has yet to put in the field. */
  private readonly starting = new WeakSet<object>();
  private readonly member: Member;
  readonly accessor: PropertyDescriptor;

  constructor(
    readonly layer: Layer,
    private initializer: Descriptor['initializer'],
    private readonly storage: Descriptor['storage'],
  ) {
    const read = (self: object): unknown => this.read(ownerOf(self));
    const write = (self: object, value: unknown): void => this.write(ownerOf(self), value);
    this.member = layer.member!;
    this.accessor = {
      configurable: true,
      enumerable: !isPrototype(layer.target!),
      get(this: object) {
        return read(this);
      },
      set(this: object, value: unknown) {
        write(this, value);
      },
    };
    // To a decorator above, the accessor still counts as a field.
    Object.assign(this.accessor.get!, { [METHOD_SLOT]: { initializer } });
  }

  get needsAccessor(): boolean {
    return !this.behaviours.every(({ needsNoAccessor }) => needsNoAccessor);
  }

  /** Whether a read can give a value where none was assigned. */
  get computes(): boolean {
    return this.behaviours.some(({ read }) => read);
  }

  add(behaviour: FieldBehaviour): void {
    if (!this.behaviours.includes(behaviour)) this.behaviours.push(behaviour);
    if (!behaviour.initial || !this.initializer) return;
    const value = this.initializer.call(this.layer.target);
    this.initializer = () => value;
    behaviour.initial(value);
  }

  /** Takes a declared value on its way to the field, and gives what to put there instead. */
  start(self: object, value: unknown): unknown {
    this.values.delete(self);
    this.starting.add(this.keyOf(self));
    if (value !== undefined) this.keep(self, value, true);
    // An `accessor` gets its value without a write that could be mistaken for another.
    if (this.storage) this.starting.delete(this.keyOf(self));
    return this.values.get(self);
  }

  /** Takes over the own property that the field's definition put in the accessor's way. */
  adopt(self: object): void {
    const { member } = this;
    const isStatic = typeof self === 'function';
    // Where a class decorator has made a subclass, a static field may be left on the original.
    const holder = (isStatic && chainOf(self).find((link) => Object.hasOwn(link, member))) || self;
    const own = Object.getOwnPropertyDescriptor(holder, member);
    if (own && 'value' in own && Reflect.deleteProperty(holder, member)) {
      if (isStatic) Object.defineProperty(holder, member, this.accessor);
      this.declare(self, own.value);
    }
    this.starting.delete(this.keyOf(self));
    if (!this.behaviours.some(({ lazy }) => lazy)) this.initialize(self);
  }

  read(self: object): unknown {
    // Tools that scan a prototype must not set off initializers or injection.
    if (isPrototype(self)) return undefined;
    const owner = this.holderOf(self);
    this.initialize(owner);
    let value = this.storage ? this.storage.get!.call(self) : this.values.get(owner);
    for (const { read } of this.behaviours) if (read) value = read(self, value);
    return value;
  }

  private write(self: object, value: unknown): void {
    if (frozen.has(self))
      throw new TypeError(`Cannot assign ${String(this.member)}: it is frozen.`);
    if (this.starting.delete(this.keyOf(self))) return this.declare(self, value);
    const owner = this.holderOf(self);
    if (!this.behaviours.every(({ lazy }) => lazy)) this.initialize(owner);
    const first = !this.values.has(self);
    this.keep(self, value, false, owner);
    if (first) this.expose(self);
  }

  /** A static field may be started for a class's replacement, and then assigned on the original. */
  private keyOf(self: object): object {
    return typeof self === 'function' ? this : self;
  }

  /** A subclass has its parent's static field until it assigns its own. */
  private holderOf(self: object): object {
    if (typeof self !== 'function' || this.values.has(self)) return self;
    const parent = Object.getPrototypeOf(self) as object;
    return self !== this.layer.target && this.member in parent ? this.holderOf(parent) : self;
  }

  private initialize(self: object): void {
    if (!this.initializer || this.values.has(self)) return;
    this.keep(self, this.initializer.call(self), true);
    this.expose(self);
  }

  /** Takes the value that the compiler put in the field. `undefined` is a field without one. */
  private declare(self: object, value: unknown): void {
    if (value !== undefined && !Object.is(value, this.values.get(self))) {
      this.values.delete(self);
      this.keep(self, value, true);
    }
    if (this.values.has(self)) this.expose(self);
  }

  private keep(self: object, assigned: unknown, declared: boolean, owner = self): void {
    const first = !this.values.has(owner);
    const previous = this.values.get(owner);
    const value = this.behaviours.reduceRight(
      (value, { write }) => (write ? write(self, value, first, previous, declared) : value),
      assigned,
    );
    this.values.set(self, value);
    if (!this.starting.has(this.keyOf(self))) this.storage?.set!.call(self, value);
    for (const { written } of this.behaviours) written?.(self, value, first, previous, declared);
  }

  /** Shows the field in `Object.keys` and JSON, unless that would hide another library's accessor. */
  private expose(self: object): void {
    if (typeof self === 'function' || this.behaviours.some(({ hidden }) => hidden)) return;
    const { set } = Object.getOwnPropertyDescriptor(this.layer.target, this.member) ?? {};
    if (this.storage || set !== this.accessor.set) return;
    // Tied to the instance, so that it also works through a proxy of it.
    Reflect.defineProperty(self, this.member, {
      configurable: true,
      enumerable: true,
      get: () => this.read(self),
      set: (value: unknown) => this.write(self, value),
    });
  }
}

const FIELD = 'bedeck:field';

/** The field that decorators have made of this very object's member, if any. */
export function fieldOf(target: object, member: Member): Field | undefined {
  return Reflect.getOwnMetadata(FIELD, target, member) as Field | undefined;
}

/** Waits a microtask, by which time the class's own decorators and its registration have run. */
function warnIfShadowed({ label, target, member }: Layer): void {
  if (!definesField(target!, member!)) return;
  void Promise.resolve().then(() => {
    if (isAdopted(target!)) return;
    console.warn(
      `${label} has no effect: with useDefineForClassFields, the field hides the decorator. ` +
        `Write \`declare ${String(member)}\`, or put @WithFields on the class.`,
    );
  });
}

function createField(layer: Layer, slot: Descriptor): Field {
  const target = layer.target!;
  const member = layer.member!;
  // A class or an existing object already has the value, which the accessor is about to replace.
  const own = Object.getOwnPropertyDescriptor(target, member);
  const value: unknown = slot.value === undefined ? own?.value : slot.value;
  const forInstances = isPrototype(target);
  let initializer = forInstances ? slot.initializer : null;
  if (value !== undefined) initializer = () => value;
  // A decorator beneath, such as Lit's `@property`, may have put an accessor there without a word.
  const storage = slot.storage ?? (own?.get && own.set && own);
  const field = new Field(layer, initializer, storage);
  Reflect.defineMetadata(FIELD, field, target, member);
  if (forInstances) onAdoption(target, member, (instance) => field.adopt(ownerOf(instance)));
  if (initializer === undefined) warnIfShadowed(layer);
  return field;
}

/** Puts a behaviour on the layer's field, and returns the descriptor for the decorator to return. */
export function decorateField(
  layer: Layer,
  slot: Descriptor,
  behaviour: FieldBehaviour,
): PropertyDescriptor {
  const target = layer.target!;
  const member = layer.member!;
  const field = fieldOf(target, member) ?? createField(layer, slot);
  field.add(behaviour);
  record(layer);
  // Defined here too, for composers that ignore what a decorator returns.
  Object.defineProperty(target, member, field.accessor);
  return { ...field.accessor };
}
