import type { ResolutionError } from '../../core/errors/resolution.js';
import { isObject, isPromise, tagOf } from '../../core/values.js';
import { takeOwnership } from '../disposing/dispose.js';
import type { FactoryProvider } from '../model/provider.js';
import type { Binding, Edge, Plan } from '../model/scope.js';
import { append } from '../model/traversal.js';
import {
  ancestry,
  type Build,
  type Built,
  context,
  isWithin,
  type Outcome,
  traced,
  whenReady,
} from './build.js';
import { adopt } from './builders.js';
import { warnOfCaptures } from './captures.js';
import { compile } from './compile.js';
import { absence, ambiguity, failure, nameOfBinding, stepsOf } from './problems.js';
import {
  begin,
  createBuild,
  cycleAt,
  detach,
  endWith,
  join,
  leave,
  pendingBuilds,
  refuseDeadlock,
} from './progress.js';

// One set of rules serves `inject` and `injectAsync`. Both build depth first and at once. They
// differ only where a factory gives a promise: one throws, and the other goes on when it settles.

/** The method that asked. */
export type Method = 'inject' | 'injectAll' | 'injectAsync';

/** A binding's value, for a caller that is no part of a build. */
export function valueOf(binding: Binding): unknown {
  if (binding.built) return binding.value;
  const compiled = binding.plan?.compiled;
  return compiled ? compiled() : (resolve(binding, 'inject') as Built).value;
}

/** Resolves what a user's code asks for, which may be a factory or constructor of the current build. */
export function request(edge: Edge, method: Method, field?: string): Outcome {
  const { binding, scope } = edge;
  if (!binding) return missing(edge, field);
  const asker = context.current;
  if (asker?.binding.scope === scope)
    (asker.binding.injected ??= new Set()).add(binding.provider.token);
  return asker?.prepared?.get(binding)?.shift() ?? resolve(binding, method, field);
}

/** What an edge that leads nowhere gives: `undefined` if it is optional, else an error. */
export function missing(edge: Edge, field?: string): Built {
  const problem = absence(edge);
  if (problem) throw failure(problem, stepsOf(edge, field));
  return { value: undefined };
}

/** A binding's value: the one that it keeps, the one that is on its way, or a new one. */
export function resolve(binding: Binding, method: Method, field?: string): Outcome {
  if (binding.built) return { value: binding.value };
  const { provider, scope } = binding;
  const plan = scope.planOf(binding);
  if (plan.compiled && !field) return { value: plan.compiled() };

  const waits = method === 'injectAsync';
  const pending = pendingBuilds.get(binding);
  if (pending) refuseDeadlock(pending);
  if (!waits && (pending || (provider as FactoryProvider).returnsPromise))
    throw notReady(binding, method, field);
  if (pending) return join(pending);
  if (isWithin(context.current, binding)) throw cycleAt(binding, field);

  const build = createBuild(binding, field);
  let outcome: Outcome | undefined;
  begin(build);
  try {
    outcome =
      provider.kind === 'factory'
        ? runFactory(build, provider, plan, waits)
        : construct(build, plan, method);
  } finally {
    leave(build, isPromise(outcome));
  }
  if (!isPromise(outcome)) return outcome;
  const promise = endWith(build, outcome);
  if (waits) return promise;
  detach(build, promise);
  throw notReady(binding, method, field);
}

function notReady(binding: Binding, method: Method, field: string | undefined): ResolutionError {
  const canList = method === 'inject' && ancestry(context.current).some(({ prepared }) => prepared);
  const advice = `${canList ? 'list it in deps, or ' : ''}use ${method}Async`;
  const problem = `${nameOfBinding(binding)} is built asynchronously and is not ready; ${advice}`;
  return failure(problem, stepsOf(binding.provider, field));
}

/** Builds a class, or follows an alias. */
function construct({ binding }: Build, plan: Plan, method: Method): Outcome {
  const { provider } = binding;
  const problem = ambiguity(provider);
  if (problem) throw failure(problem);
  const inputs: Outcome[] = [];
  for (const edge of plan.edges)
    inputs.push(edge.binding ? resolve(edge.binding, method) : missing(edge));
  return whenReady(inputs, (built) => {
    const args = built.map(({ value }) => value);
    const isClass = provider.kind === 'class';
    const value: unknown = isClass ? Reflect.construct(provider.Class, args) : args[0];
    const needsContainer = isClass && keep(binding, value);
    if (provider.lifetime === 'transient' && !needsContainer)
      plan.compiled = compile(binding, plan.edges);
    return { value };
  });
}

/** A factory injects for itself and cannot wait, so under `injectAsync` its `deps` are built first. */
function runFactory(build: Build, provider: FactoryProvider, plan: Plan, waits: boolean): Outcome {
  const { binding } = build;
  const { factory } = provider;
  const finish = (value: unknown): Built => {
    build.prepared = undefined;
    keep(binding, value);
    return { value };
  };
  const run = (): Outcome => {
    // Tracing has a cost, which a factory that may well be synchronous is spared.
    const trace = waits || tagOf(factory) === 'AsyncFunction';
    const result = trace ? traced(build, factory) : factory(binding.scope.container);
    provider.returnsPromise = isPromise(result);
    return isPromise(result) ? result.then(finish) : finish(result);
  };
  if (!waits) return run();

  const deps = plan.edges.flatMap((edge) => edge.binding ?? []);
  const inputs = deps.map((each) => resolve(each, 'injectAsync'));
  return whenReady(inputs, (built) => {
    const prepared = (build.prepared = new Map());
    deps.forEach((each, index) => append(prepared, each, built[index]));
    return run();
  });
}

/** Takes on what a class or factory built. Says whether it had to be adopted, or will be disposed of. */
function keep(binding: Binding, value: unknown): boolean {
  const adopted = isObject(value) && adopt(binding, value);
  const disposable = isObject(value) && takeOwnership(binding, value);
  if (binding.provider.lifetime !== 'transient') {
    binding.value = value;
    binding.built = true;
    for (const listener of binding.onBuilt?.splice(0) ?? []) listener();
    warnOfCaptures(binding);
  }
  return adopted || disposable;
}
