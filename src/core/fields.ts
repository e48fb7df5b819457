import { type Layer, record } from './layer.js';
import { type Descriptor, METHOD_SLOT } from './site.js';
import type { Member } from './types.js';

/** What one decorator does to a field. */
export interface FieldBehaviour {
  /** Given the kept value, returns what a read gives. */
  readonly read?: (self: object, value: unknown) => unknown;
  /** Given an assigned value, returns what to keep. `first` is true if the field had none. */
  readonly write?: (self: object, value: unknown, first: boolean, previous: unknown) => unknown;
  /** Keeps the field out of `Object.keys` and JSON. */
  readonly hidden?: boolean;
}

/** A field that an accessor stands in for, with the behaviours of all its decorators. */
class Field {
  /** Innermost first. */
  readonly behaviours: FieldBehaviour[] = [];
  readonly accessor: PropertyDescriptor;
  private readonly values = new WeakMap<object, unknown>();

  constructor(
    private readonly target: object,
    private readonly member: Member,
    private readonly initializer: (() => unknown) | null | undefined,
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
    Object.assign(this.accessor.get!, { [METHOD_SLOT]: {} });
  }

  private read(self: object): unknown {
    // Tools that scan a prototype must not set off initializers or injection.
    if (self === this.target && typeof self !== 'function') return undefined;
    // A subclass reads its parent's static field until it assigns its own.
    const owner = typeof self === 'function' && !this.values.has(self) ? this.target : self;
    this.initialize(owner);
    let value = this.values.get(owner);
    for (const { read } of this.behaviours) if (read) value = read(self, value);
    return value;
  }

  private write(self: object, value: unknown): void {
    if (typeof self !== 'function' || self === this.target) this.initialize(self);
    this.keep(self, value);
  }

  private initialize(self: object): void {
    if (this.initializer && !this.values.has(self)) this.keep(self, this.initializer.call(self));
  }

  private keep(self: object, assigned: unknown): void {
    const first = !this.values.has(self);
    const previous = this.values.get(self);
    const value = this.behaviours.reduceRight(
      (value, { write }) => (write ? write(self, value, first, previous) : value),
      assigned,
    );
    this.values.set(self, value);
    if (first && !this.behaviours.some(({ hidden }) => hidden)) {
      Reflect.defineProperty(self, this.member, { ...this.accessor, enumerable: true });
    }
  }
}

const FIELDS = 'bedeck:fields';

function ownFields(target: object): Map<Member, Field> | undefined {
  return Reflect.getOwnMetadata(FIELDS, target) as Map<Member, Field> | undefined;
}

/** Puts a behaviour on the layer's field, and returns the descriptor for the decorator to return. */
export function decorateField(
  layer: Layer,
  slot: Descriptor,
  behaviour: FieldBehaviour,
): PropertyDescriptor {
  const target = layer.target!;
  const member = layer.member!;
  const fields = ownFields(target) ?? new Map<Member, Field>();
  let field = fields.get(member);
  if (!field) {
    // A static field already has its value, which the accessor is about to replace.
    const initial: unknown = Object.getOwnPropertyDescriptor(target, member)?.value;
    const initializer = slot.initializer ?? (initial === undefined ? undefined : () => initial);
    field = new Field(target, member, initializer);
    Reflect.defineMetadata(FIELDS, fields.set(member, field), target);
  }
  field.behaviours.push(behaviour);
  record(layer);
  // Defined here too, for composers that ignore what a decorator returns.
  Object.defineProperty(target, member, field.accessor);
  return { ...field.accessor };
}
