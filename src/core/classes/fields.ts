import { isAdopted, onAdoption } from './adoption.js';
import { isPrototype, type Layer, record } from '../decorate/layer.js';
import { shared } from '../shared.js';
import { type Descriptor, METHOD_SLOT } from '../decorate/site.js';
import { definesField } from './source.js';
import type { Member } from '../types.js';

/** What one decorator does to a field. */
export interface FieldBehaviour {
  /** Given the kept value, returns what a read gives. */
  readonly read?: (self: object, value: unknown) => unknown;
  /** Given an assigned value, returns what to keep. `first` is true if the field had none. */
  readonly write?: (self: object, value: unknown, first: boolean, previous: unknown) => unknown;
  /** Called once an assigned value has been kept. */
  readonly written?: (self: object, value: unknown, first: boolean, previous: unknown) => void;
  /** Gets the initial value now, if the compiler hands it over. All instances then share it. */
  readonly initial?: (value: unknown) => void;
  /** Keeps the field out of `Object.keys` and JSON. */
  readonly hidden?: boolean;
  /** Leaves the initializer to the first read, even when the instance is adopted. */
  readonly lazy?: boolean;
}

/** Instances that `@Freeze` froze. Freezing does not stop a setter, so a field looks here. */
export const frozen: WeakSet<object> = /* @__PURE__ */ shared('frozen', () => new WeakSet());

/** A field that an accessor stands in for, with the behaviours of all its decorators. */
class Field {
  /** Innermost first. */
  private readonly behaviours: FieldBehaviour[] = [];
  private readonly values = new WeakMap<object, unknown>();
  readonly accessor: PropertyDescriptor;

  constructor(
    private readonly target: object,
    private readonly member: Member,
    private initializer: (() => unknown) | null | undefined,
  ) {
    const read = (self: object): unknown => this.read(self);
    const write = (self: object, value: unknown): void => this.write(self, value);
    this.accessor = {
      configurable: true,
      enumerable: typeof target === 'function',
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

  add(behaviour: FieldBehaviour): void {
    this.behaviours.push(behaviour);
    if (!behaviour.initial || !this.initializer) return;
    const value = this.initializer.call(this.target);
    this.initializer = () => value;
    behaviour.initial(value);
  }

  /** Takes over the own property that `useDefineForClassFields` put in the accessor's way. */
  adopt(instance: object): void {
    const own = Object.getOwnPropertyDescriptor(instance, this.member);
    if (own && 'value' in own && Reflect.deleteProperty(instance, this.member)) {
      if (own.value !== undefined) this.write(instance, own.value);
      else if (this.values.has(instance)) this.expose(instance);
    }
    if (!this.behaviours.some(({ lazy }) => lazy)) this.initialize(instance);
  }

  /** A subclass has its parent's static field until it assigns its own. */
  private ownerOf(self: object): object {
    if (typeof self !== 'function' || this.values.has(self)) return self;
    const parent = Object.getPrototypeOf(self) as object;
    return self !== this.target && this.member in parent ? this.ownerOf(parent) : self;
  }

  private read(self: object): unknown {
    // Tools that scan a prototype must not set off initializers or injection.
    if (isPrototype(self)) return undefined;
    const owner = this.ownerOf(self);
    this.initialize(owner);
    let value = this.values.get(owner);
    for (const { read } of this.behaviours) if (read) value = read(self, value);
    return value;
  }

  private write(self: object, value: unknown): void {
    if (frozen.has(self))
      throw new TypeError(`Cannot assign ${String(this.member)}: it is frozen.`);
    const owner = this.ownerOf(self);
    if (!this.behaviours.every(({ lazy }) => lazy)) this.initialize(owner);
    this.keep(self, value, owner);
  }

  private initialize(self: object): void {
    if (this.initializer && !this.values.has(self)) this.keep(self, this.initializer.call(self));
  }

  private keep(self: object, assigned: unknown, owner = self): void {
    const first = !this.values.has(owner);
    const previous = this.values.get(owner);
    const value = this.behaviours.reduceRight(
      (value, { write }) => (write ? write(self, value, first, previous) : value),
      assigned,
    );
    this.values.set(self, value);
    if (first) this.expose(self);
    for (const { written } of this.behaviours) written?.(self, value, first, previous);
  }

  private expose(self: object): void {
    if (typeof self === 'function' || this.behaviours.some(({ hidden }) => hidden)) return;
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
  // A static field already has its value, which the accessor is about to replace.
  const initial: unknown = Object.getOwnPropertyDescriptor(target, member)?.value;
  const isStatic = typeof target === 'function';
  const initializer = isStatic ? (initial === undefined ? null : () => initial) : slot.initializer;
  const field = new Field(target, member, initializer);
  Reflect.defineMetadata(FIELD, field, target, member);
  if (!isStatic) onAdoption(target, member, (instance) => field.adopt(instance));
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
  const field: Field = Reflect.getOwnMetadata(FIELD, target, member) ?? createField(layer, slot);
  field.add(behaviour);
  record(layer);
  // Defined here too, for composers that ignore what a decorator returns.
  Object.defineProperty(target, member, field.accessor);
  return { ...field.accessor };
}
