import { fieldEdge, injectedFields } from './fields.js';
import type { Binding, Edge } from './scope.js';
import { postOrder } from './traversal.js';

// The ways in which one binding depends on others.

/** What it needs before it can be built: parameters, `deps` or an alias's target. */
export function directEdges(binding: Binding): readonly Edge[] {
  return binding.scope.planOf(binding).edges;
}

/** The injected fields of its class, or of a prototype. */
export function fieldEdges(
  { provider, scope }: Binding,
  prototype: object | undefined = provider.kind === 'class' ? provider.Class.prototype : undefined,
): Edge[] {
  return prototype ? injectedFields(prototype).map((field) => fieldEdge(field, scope)) : [];
}

/** All that is known of it without building it. */
export function declaredEdges(binding: Binding): Edge[] {
  return [...directEdges(binding), ...fieldEdges(binding)];
}

/** The injected fields of its class, or of what its factory was seen to give. */
export function knownFieldEdges(binding: Binding): Edge[] {
  return fieldEdges(binding, binding.prototype);
}

/** All that it declares, and all that it was seen to use when it was built. */
export function knownEdges(binding: Binding): Edge[] {
  const injected = [...(binding.injected ?? [])].map((token) => binding.scope.edgeTo({ token }));
  return [...directEdges(binding), ...knownFieldEdges(binding), ...injected];
}

/** The bindings that edges lead to. */
export function targetsOf(edges: readonly Edge[]): Binding[] {
  return edges.flatMap(({ binding }) => binding ?? []);
}

/** The bindings that an alias leads through, from the last back to itself. Any other is alone. */
export function aliasChain(binding: Binding): Binding[] {
  return postOrder([binding], (each) =>
    each.provider.kind === 'alias' ? targetsOf(directEdges(each)) : [],
  );
}
