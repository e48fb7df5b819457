import { fieldEdge, injectedFields } from './fields.js';
import type { Binding, Edge } from './scope.js';
import { postOrder } from './traversal.js';

// The ways in which one binding depends on others.

/** What it needs before it can be built: parameters, `deps` or an alias's target. */
export function directEdges(binding: Binding): readonly Edge[] {
  return binding.scope.planOf(binding).edges;
}

function edgesOfFields(prototype: object, { scope }: Binding): Edge[] {
  return injectedFields(prototype).map((field) => fieldEdge(field, scope));
}

/** The injected fields of its class. */
export function fieldEdges(binding: Binding): Edge[] {
  const { provider } = binding;
  return provider.kind === 'class' ? edgesOfFields(provider.Class.prototype, binding) : [];
}

/** All that is known of it without building it. */
export function declaredEdges(binding: Binding): Edge[] {
  return [...directEdges(binding), ...fieldEdges(binding)];
}

/** The injected fields of its class, or of what its factory was seen to give. */
export function knownFieldEdges(binding: Binding): Edge[] {
  return binding.prototype ? edgesOfFields(binding.prototype, binding) : fieldEdges(binding);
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
