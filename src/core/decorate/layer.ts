import type { Run } from '../call/run.js';
import { isStandIn, replaceStandIns, whenKnown } from './stand-in.js';
import type { States } from '../state.js';
import type { Fn, Member } from '../types.js';
import { chainOf } from '../values.js';

/** How layers call each other. `run` is the run of the layer above, if one can give up on the call. */
export type Invoke = (self: unknown, args: unknown[], run: Run | undefined) => unknown;

/** How a layer treats a caller's signal among the arguments. */
export interface SignalArguments {
  /** The arguments as a key sees them. */
  withoutSignal(args: unknown[]): unknown[];
  /** The arguments with the run's own signal in the place of the caller's. */
  withSignalOf(run: Run, args: unknown[]): unknown[];
}

/** The record that one decorator leaves on one class, member or function. */
export interface Layer {
  /** The decorator's name, without the `@`. */
  readonly name: string;
  /**
   * The prototype, class or object that was decorated; none for a function form. Under standard
   * decorators it is a stand-in at first, so it, `className` and `label` are best read when needed.
   */
  readonly target: object | undefined;
  readonly member: Member | undefined;
  readonly className: string | undefined;
  /** Starts every message: `@Memoize on Users.find`. */
  readonly label: string;
  readonly below: Layer | undefined;
  /** The same object for all layers of one stack. */
  readonly stack: object;
  options: object;
  wrapper?: Fn;
  /** The way to call it directly. Released copies of bedeck look for `invoke`, and must not find this. */
  handler?: Invoke;
  /** The function that it wraps. */
  method?: Fn;
  /** What each of its options must be. */
  rules?: object;
  states?: States;
  /** Whether it gives a promise whatever lies beneath it. */
  returnsPromises?: boolean;
  /** Whether a layer above wants to hear of each run that succeeds, whoever has given up on it. */
  announcesResults?: boolean;
  /** Set on `@Abortable` and the layers beneath it. */
  signalArguments?: SignalArguments;
}

const TOP = 'bedeck:layer';
const MEMBERS = 'bedeck:members';

/** The class of an instance or prototype, or the class itself. */
export function classOf(target: object): Fn | undefined {
  return (typeof target === 'function' ? target : target.constructor) as Fn | undefined;
}

/** Whether an object is a class's prototype. */
export function isPrototype(target: object): boolean {
  return classOf(target)?.prototype === target;
}

/** Where names are shared: the class for its members, or the one object given to `applyTo`. */
export function homeOf(target: object): object {
  return isPrototype(target) ? classOf(target)! : target;
}

/** The top layer on a function or class. */
export function layerOn(fn: object): Layer | undefined {
  return Reflect.getOwnMetadata(TOP, fn) as Layer | undefined;
}

/** The top layer of each member that was decorated on this very object. */
export function membersOf(target: object): Map<Member, Layer> | undefined {
  replaceStandIns(classOf(target) ?? target);
  return Reflect.getOwnMetadata(MEMBERS, target) as Map<Member, Layer> | undefined;
}

function placeOf(
  name: string,
  target: object | undefined,
  member: Member | undefined,
): Pick<Layer, 'target' | 'className' | 'label'> {
  const known = target && !isStandIn(target);
  const className = known ? classOf(target)?.name || '(anonymous)' : undefined;
  const path = [className, member].filter((part) => part !== undefined).map(String);
  return { target, className, label: target ? `@${name} on ${path.join('.')}` : name };
}

/** A layer for a member of `target`, for a class (no `member`) or for a function (no `target`). */
export function createLayer(name: string, target?: object, member?: Member, fn?: unknown): Layer {
  const below =
    (target && member !== undefined && membersOf(target)?.get(member)) ||
    (typeof fn === 'function' ? layerOn(fn) : undefined);
  const stack = below?.stack ?? {};
  const layer = { name, member, ...placeOf(name, target, member), below, stack, options: {} };
  if (target) whenKnown(target, (known) => Object.assign(layer, placeOf(name, known, member)));
  return layer;
}

/** Makes a layer the top one of its member, and of the function or class that now stands there. */
export function record(layer: Layer, fn?: object): void {
  const { target, member } = layer;
  if (fn) Reflect.defineMetadata(TOP, layer, fn);
  if (target && member !== undefined) {
    Reflect.defineMetadata(MEMBERS, (membersOf(target) ?? new Map()).set(member, layer), target);
  }
}

/** A layer and all beneath it, outermost first. */
export function stackOf(top: Layer | undefined): Layer[] {
  return top ? [top, ...stackOf(top.below)] : [];
}

/** Whether a layer beneath this one keeps state, and so has calls of its own. */
export function hasStateBeneath(layer: Layer): boolean {
  return stackOf(layer.below).some(({ states }) => states);
}

/** The layers of one member, or of all, including those of overridden members that `super` reaches. */
export function layersOf(target: object, member?: Member): Layer[] {
  const tops = chainOf(target).flatMap((link) => {
    const members = membersOf(link);
    return member === undefined ? [...(members?.values() ?? [])] : [members?.get(member)];
  });
  return [...new Set(tops.flatMap(stackOf))];
}
