// How the descriptor that a decorator asks for is held against a legacy field, and against the
// context of a standard decorator. Neither has a descriptor of its own.

/**
 * Matches nothing, but lets `T`'s type parameters be inferred where nothing else gives them. That
 * needs a bare type parameter to wait for, which is `T` or else `Pending`.
 */
export type Hint<T, Pending = T> = [Pending] extends [unknown] ? never : T;

/**
 * `T` while two overloaded types are compared, when the compiler erases their type parameters to the
 * type that fits all. A decorator then looks like a legacy one, so that the two go together in a union.
 */
export type IfErased<Parameter, T, Otherwise> = 0 extends 1 & Parameter ? T : Otherwise;

/**
 * The last parameters of an overload, which are too many unless `Given` is `Wanted`. The compiler
 * leaves an overload of the wrong length out of its errors, so they explain only the one in use.
 */
export type OnlyIf<Given, Wanted, Rest extends unknown[] = []> = [Given] extends [Wanted]
  ? Rest
  : [never, never, never];

/** The first argument of a legacy decorator on a member of `This`. */
// Naming `Function` keeps `This` from being inferred from a `ClassDecorator` in a union.
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type Target<This> = NoInfer<This> | Hint<This> | Function;

/** The descriptor of a method that returns `R`, and whose arguments a callback taking `A` accepts. */
export interface MethodDescriptor<A extends unknown[], R> {
  value?: (...args: never) => R;
  // The only contravariant place in a descriptor, so a callback may take fewer or wider parameters.
  set?: (method: (...args: A) => never) => void;
  // Of a union, an error explains the member that has the most keys in common.
  writable?: boolean;
  configurable?: boolean;
}

/** What tells a getter's or a setter's descriptor from a method's. */
type NoFunction =
  string | number | boolean | bigint | symbol | null | undefined | (object & { apply?: never });

/** The descriptor of a getter of `unknown`. No method's passes for it, since `set` takes anything. */
interface UnknownDescriptor<R> {
  get?: () => NoInfer<unknown extends R ? unknown : never>;
  set?: (value: unknown) => void;
}

/** The descriptor of a getter that returns `R`. */
export type GetterDescriptor<R> = { get?: () => R; value?: NoFunction } | UnknownDescriptor<R>;

/** The descriptor of any getter. A method's passes for it. */
export interface AnyGetterDescriptor {
  get?: () => unknown;
}

/** What a callback that takes `A` accepts as its only argument. */
type Accepted<A extends unknown[]> = [A] extends [never]
  ? unknown
  : ((...args: A) => void) extends (value: infer Value) => void
    ? Value
    : never;

/** The descriptor of a getter that returns `R`, or of a setter whose value `A` accepts. */
export interface AccessorDescriptor<A extends unknown[], R, Got> {
  get?: () => NoInfer<R> | Hint<R, A> | Hint<Got>;
  set?: (...args: Hint<A>) => void;
  value?: NoFunction & NoInfer<Accepted<A>>;
}

/** The way on to a member that takes `A`. On to a getter, whose type is `Got`, it takes nothing. */
export type Proceed<A extends unknown[], R, Got> = ((...args: A) => R) &
  // Where nothing says what the member takes, as on a legacy field, it takes anything.
  NoInfer<[A] extends [never] ? { proceed(...args: unknown[]): R }['proceed'] : unknown> &
  NoInfer<[Got] extends [never] ? unknown : [Got] extends [NoFunction] ? () => R : unknown>;

type OfMethod<Descriptor> = Descriptor extends unknown
  ? 'get' extends keyof Descriptor
    ? never
    : Descriptor
  : never;

type OfAccessor<Descriptor> = Descriptor extends unknown
  ? 'get' | 'set' | 'value' extends keyof Descriptor
    ? Descriptor
    : never
  : never;

type MethodOf<Descriptor> = Descriptor extends { value?: infer Method } ? Method : never;

/** A function that fits where the method does, if the decorator's callbacks accept its arguments. */
type CallbackOf<Descriptor> = 'set' extends keyof Descriptor
  ? Descriptor extends { set?: (method: infer Callback) => void }
    ? Callback
    : never
  : never;

/** A decorator without callbacks takes `never`, which only a method's parameters would pass for. */
type Lenient<Callback> = Callback extends (...args: infer A) => unknown
  ? [A] extends [never]
    ? () => never
    : Callback
  : never;

/** The name of a legacy field if it fits. A private one cannot be looked up, and so passes. */
export type FieldName<Self, Name, Descriptor> = Name extends keyof Self
  ? [NonNullable<Self[Name]>, Lenient<CallbackOf<OfMethod<Descriptor>>>] extends [
      MethodOf<OfMethod<Descriptor>>,
      Self[Name],
    ]
    ? Name
    : 'a field that holds a function, whose parameters and result fit the decorator'
  : Name;

/** The part of a standard context that names the class. */
export interface Context<This, Kind, Access = unknown> {
  readonly kind: Kind;
  readonly access: Access;
  readonly addInitializer: (initializer: (this: This) => void) => void;
}

type ArgumentsHint<Callback> = Callback extends (...args: infer A) => unknown
  ? Hint<Callback, A>
  : never;

type MethodContext<This, Descriptor> = Context<
  This,
  'method' | 'field' | 'accessor',
  {
    get: (
      self: never,
    ) => MethodOf<Descriptor> | ArgumentsHint<CallbackOf<Descriptor>> | null | undefined;
  }
>;

type GetterContext<This, Descriptor> = 'set' extends keyof Descriptor
  ? never
  : Descriptor extends { get?: () => infer R }
    ? Context<This, 'getter', { get: (self: never) => R }>
    : never;

/** One context for each kind. A field has a `set` too, and only a single `kind` keeps it from being read as a setter. */
type AccessorContext<
  This,
  Descriptor,
  Kind = 'getter' | 'setter' | 'accessor',
> = Kind extends unknown
  ? Descriptor extends AccessorDescriptor<infer A, infer R, infer Got>
    ? Context<
        This,
        Kind,
        {
          get?: (self: never) => NoInfer<R> | Hint<R, A> | Hint<Got>;
          set?: (self: never, ...args: Hint<A>) => void;
        }
      >
    : never
  : never;

/** The standard contexts of the members whose descriptor would fit. */
export type ContextOf<This, Descriptor> = Descriptor extends unknown
  ? 'get' | 'set' | 'value' extends keyof Descriptor
    ? AccessorContext<This, Descriptor>
    : 'get' extends keyof Descriptor
      ? GetterContext<This, Descriptor>
      : MethodContext<This, Descriptor>
  : never;

/**
 * What a standard decorator of `Value` is said to return. The compiler holds it against the member,
 * and so checks the parameters of the decorator's callbacks.
 */
export type Replacement<Value, Descriptor, Callback = Lenient<CallbackOf<OfMethod<Descriptor>>>> = [
  Value,
] extends [undefined]
  ? (initial: unknown) => Callback
  : Value extends (...args: never) => unknown
    ? [Callback] extends [() => never]
      ? Value
      : Callback
    : [OfAccessor<Descriptor>] extends [never]
      ? { get?: () => Callback }
      : { set?: Callback };
