import { isDeepStrictEqual } from 'node:util';
import { chainOf, hasMethod } from '../../core/values.js';

/** A class whose instances a store keeps. Its constructor may be private. */
export interface StoredClass {
  readonly prototype: object;
  readonly name: string;
}

/** How `#private` fields are read: as written, or as tsc, Babel, swc and esbuild compile them. */
const READS_PRIVATE_FIELD = /\bthis\.#|_(class_?)?private_?(field_?)?(get|loose)/i;
const NATIVE = /\[native code\]\s*\}$/;

/** Whether instances hold state that is not in their fields, and so cannot be copied. */
function hidesState(prototype: object): boolean {
  const links = chainOf(prototype).filter((link) => !Object.hasOwn(link, 'isPrototypeOf'));
  const functions = links
    .flatMap((link) => Object.values(Object.getOwnPropertyDescriptors(link)))
    .flatMap(({ value, get }): unknown[] => [value, get])
    .filter((member) => typeof member === 'function');
  return functions
    .map((member) => Function.prototype.toString.call(member))
    .some((source) => READS_PRIVATE_FIELD.test(source) || NATIVE.test(source));
}

/** One of a store's `classes`. */
export class ListedClass {
  readonly hidesState: boolean;

  constructor(
    readonly name: string,
    private readonly Class: StoredClass,
  ) {
    this.hidesState = hidesState(Class.prototype);
  }

  /**
   * For a value object, such as an `ObjectId` or a `Decimal`: the text that its `toJSON` gives, if
   * the class makes an equal instance of that. It outlasts changes to the fields of the class.
   */
  textOf(instance: object): string | undefined {
    const toText = (value: object): unknown => (value as { toJSON(): unknown }).toJSON();
    try {
      const text = hasMethod(instance, 'toJSON') && toText(instance);
      if (typeof text !== 'string') return undefined;
      const copy = this.fromText(text);
      return toText(copy) === text && isDeepStrictEqual(copy, instance) ? text : undefined;
    } catch {
      return undefined;
    }
  }

  fromText(text: string): object {
    const Class = this.Class as unknown as {
      new (text: string): object;
      from(text: string): object;
    };
    return hasMethod(Class, 'from') ? Class.from(text) : new Class(text);
  }

  /** Runs neither the constructor nor any setter. */
  fromFields(fields: [string, unknown][]): object {
    return Object.setPrototypeOf(Object.fromEntries(fields), this.Class.prototype) as object;
  }
}

/** The classes that a store was given, each under the name that is stored with its instances. */
export class Classes {
  private readonly byName = new Map<string, ListedClass>();
  private readonly byPrototype = new Map<unknown, ListedClass>();

  constructor(classes: Readonly<Record<string, StoredClass>>) {
    for (const [name, Class] of Object.entries(classes)) {
      const listed = new ListedClass(name, Class);
      this.byName.set(name, listed);
      // Of two names for one class, the first is written and both are read.
      if (!this.byPrototype.has(Class.prototype)) this.byPrototype.set(Class.prototype, listed);
    }
  }

  /** A subclass that is not listed itself has none: it would come back as its parent. */
  of(instance: object): ListedClass | undefined {
    return this.byPrototype.get(Object.getPrototypeOf(instance));
  }

  named(name: string): ListedClass {
    const listed = this.byName.get(name);
    if (!listed) throw new TypeError(`it holds a ${name}, which is not among the store's classes`);
    return listed;
  }
}
