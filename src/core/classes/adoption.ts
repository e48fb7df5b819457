import { classOf } from '../decorate/layer.js';
import { replaceStandIns } from '../decorate/stand-in.js';
import type { Member } from '../types.js';
import { chainOf } from '../values.js';

// A member's decorator never sees instances. Containers and class decorators do, and hand each new
// one to the members that have asked for it.

/** What a member does with a new instance. It may be handed the same one twice. */
export type Adopter = (instance: object) => void;

const ADOPTERS = 'bedeck:adopters';
const ADOPTED = 'bedeck:adopted';

/** The adopters of the members that were decorated on this very prototype. */
export function ownAdopters(prototype: object): Map<Member, Adopter> | undefined {
  return Reflect.getOwnMetadata(ADOPTERS, prototype) as Map<Member, Adopter> | undefined;
}

/** Asks for the instances of a prototype, on behalf of one member. */
export function onAdoption(prototype: object, member: Member, adopter: Adopter): void {
  const adopters = new Map(ownAdopters(prototype));
  const earlier = adopters.get(member);
  adopters.set(member, earlier ? (instance) => (earlier(instance), adopter(instance)) : adopter);
  Reflect.defineMetadata(ADOPTERS, adopters, prototype);
}

/** The adopters for instances of a prototype. A member that is decorated again hides its parent's. */
export function adoptersOf(prototype: object): Adopter[] {
  const entries = chainOf(prototype).flatMap((link) => [...(ownAdopters(link) ?? [])].reverse());
  return [...new Map(entries.reverse()).values()];
}

/** Notes that instances of this prototype will be handed to their adopters. */
export function markAdopted(prototype: object): void {
  replaceStandIns(classOf(prototype) ?? prototype);
  for (const link of chainOf(prototype).slice(0, -1)) Reflect.defineMetadata(ADOPTED, true, link);
}

/** Whether instances of this prototype, or of one that inherits from it, are adopted. */
export function isAdopted(prototype: object): boolean {
  return Reflect.hasOwnMetadata(ADOPTED, prototype);
}
