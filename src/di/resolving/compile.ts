import type { ClassProvider } from '../model/provider.js';
import type { Binding, Edge } from '../model/scope.js';
import { begin, createBuild, cycleAt, leave } from './progress.js';

type Make = () => unknown;

function makerOf({ binding }: Edge): Make | undefined {
  if (!binding) return () => undefined;
  const { built, value, plan } = binding;
  return built ? () => value : plan?.compiled;
}

/**
 * A function that builds a transient class, or follows an alias, with nothing to look up. There is
 * none unless each edge has a value or such a function. The edges have just been resolved, so one
 * that leads nowhere is optional.
 */
export function compile(binding: Binding, edges: readonly Edge[]): Make | undefined {
  const { provider } = binding;
  const makers = edges.map(makerOf);
  if (!makers.every((make) => make !== undefined)) return undefined;
  const Class = (provider as ClassProvider).Class as new (...args: unknown[]) => object;
  const isAlias = provider.kind === 'alias';
  const [a, b, c] = makers;
  const { length } = makers;
  // It never waits, so one record serves all of its runs.
  const build = createBuild(binding);
  return () => {
    if (build.active) throw cycleAt(binding);
    begin(build);
    try {
      if (isAlias) return a();
      // Spreading an array costs more than most constructors.
      if (length === 0) return new Class();
      if (length === 1) return new Class(a());
      if (length === 2) return new Class(a(), b());
      if (length === 3) return new Class(a(), b(), c());
      return new Class(...makers.map((make) => make()));
    } finally {
      leave(build);
    }
  };
}
