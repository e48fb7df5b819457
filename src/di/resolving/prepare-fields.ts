import { ResolutionError } from '../../core/errors/resolution.js';
import { isPromise } from '../../core/values.js';
import { directEdges, fieldEdges, targetsOf } from '../model/edges.js';
import type { Binding, Edge } from '../model/scope.js';
import { postOrder } from '../model/traversal.js';
import { whenReady } from './build.js';
import { pendingBuilds } from './progress.js';
import { resolve } from './resolve.js';

// Reading a field cannot wait, and only running a factory shows whether it gives a promise. So
// before `injectAsync` builds anything else, it runs the factories that fields lead to.

type Wait = Promise<unknown> | undefined;

const isTransient = ({ provider }: Binding): boolean => provider.lifetime === 'transient';
const isReady = (binding: Binding): boolean => binding.scope.planOf(binding).ready;
const unready = (bindings: Binding[]): Binding[] => bindings.filter((each) => !isReady(each));

/**
 * What a read would find out for itself is left to it, as the field may never be read, or be
 * provided later. A factory's rejection is passed on: a read could only say that it is not ready.
 */
function buildAhead(binding: Binding): Wait {
  try {
    const outcome = resolve(binding, 'injectAsync');
    if (!isPromise(outcome)) return undefined;
    return outcome.catch((error: unknown) => {
      if (!(error instanceof ResolutionError)) throw error;
    });
  } catch {
    return undefined;
  }
}

/**
 * Spares later requests the walk from here on. A plan ends when its scope or one above changes, so
 * it cannot vouch for a field that belongs to another container.
 */
function markIfReady(binding: Binding, edges: Edge[]): void {
  const { scope } = binding;
  scope.planOf(binding).ready = edges.every(
    (edge) => scope.lineage.includes(edge.scope) && (!edge.binding || isReady(edge.binding)),
  );
}

/** Builds what the fields of the roots, and of all they need, could not wait for. */
export function prepareFields(roots: Binding[]): Wait[] {
  const fields = new Map<Binding, Edge[]>();
  const edgesOf = (binding: Binding): Edge[] => {
    if (!fields.has(binding)) fields.set(binding, fieldEdges(binding));
    return [...directEdges(binding), ...fields.get(binding)!];
  };
  const next = (binding: Binding): Binding[] => unready(targetsOf(edgesOf(binding)));
  const bindings = postOrder(unready(roots), next);
  const behindFields = new Set(postOrder(targetsOf([...fields.values()].flat()), next));

  // These run a factory when they are built: their own, or that of a transient that they take.
  const runAFactory = new Set<Binding>();
  const mayWait = (binding: Binding): boolean =>
    runAFactory.has(binding) || pendingBuilds.has(binding);
  const waits = new Map<Binding, Wait>();
  for (const binding of bindings) {
    const { built, provider } = binding;
    const transients = targetsOf(directEdges(binding)).filter(isTransient);
    if (!built && (provider.kind === 'factory' || transients.some(mayWait)))
      runAFactory.add(binding);
    if (!mayWait(binding)) markIfReady(binding, edgesOf(binding));

    const canBuildAhead = behindFields.has(binding) && !isTransient(binding);
    const earlier = next(binding).map((each) => waits.get(each));
    const step = (): Wait => (canBuildAhead && mayWait(binding) ? buildAhead(binding) : undefined);
    waits.set(binding, whenReady(earlier, step) as Wait);
  }
  return roots.map((root) => waits.get(root));
}
