import { hasOwnConstructor } from '../../core/classes/source.js';
import type { Class } from '../../core/types.js';
import { chainOf } from '../../core/values.js';
import { nameOf, type Token } from './token.js';

/** Something that a class needs. */
export interface Dependency {
  readonly token: Token | undefined;
  readonly optional?: boolean;
  /** What to say if there is no token, or nothing provides it. */
  readonly hint?: string;
}

const PARAMETERS = 'bedeck:parameters';
const TYPES = 'design:paramtypes';
/** What compilers emit for an interface, a union, a primitive, or a class not yet defined. */
const VAGUE = /^(Object|String|Number|Boolean|Symbol|BigInt|Array|Function|Promise)$/;

/** The class that a compiler recorded as a type, if it is one that could be a token. */
export function tokenOfType(type: unknown): Class | undefined {
  return typeof type === 'function' && !VAGUE.test(type.name) ? (type as Class) : undefined;
}

/** Records what `@Inject` said about a constructor parameter. */
export function declareParameter(Class: object, index: number, dependency: Dependency): void {
  const declared = [...(Reflect.getOwnMetadata(PARAMETERS, Class) ?? [])];
  declared[index] = dependency;
  Reflect.defineMetadata(PARAMETERS, declared, Class);
}

function ownParameters(Class: Class): Dependency[] {
  const declared: (Dependency | undefined)[] = Reflect.getOwnMetadata(PARAMETERS, Class) ?? [];
  const types: unknown[] | undefined = Reflect.getOwnMetadata(TYPES, Class);
  const length = Math.max(Class.length, declared.length, types?.length ?? 0);
  const reason = types
    ? 'its type is no class, or is caught in an import cycle'
    : 'the compiler emitted no design:paramtypes for the class';
  return Array.from({ length }, (_, index) => {
    const token = declared[index]?.token ?? tokenOfType(types?.[index]);
    // `length` stops at the first parameter that has a default.
    const optional = declared[index] ? declared[index].optional : index >= Class.length;
    if (token !== undefined) return { token, optional };
    const hint =
      `Parameter ${index} of ${nameOf(Class)} has no token: ${reason}. ` +
      'Put @Inject(token) on it, or pass { deps: [...] }, which may be empty, and is the only way under standard decorators';
    return { token, optional, hint };
  });
}

/** What a class's constructor needs. A class without one of its own has its parent's. */
export function parametersOf(Class: Class): Dependency[] {
  for (const link of chainOf(Class) as Class[]) {
    if (!link.prototype) continue;
    const parameters = ownParameters(link);
    const final = Reflect.hasOwnMetadata(TYPES, link) || hasOwnConstructor(link.prototype);
    if (parameters.length || final) return parameters;
  }
  return [];
}
