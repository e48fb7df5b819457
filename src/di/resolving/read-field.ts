import { classOf } from '../../core/decorate/layer.js';
import { aliasChain } from '../model/edges.js';
import { fieldEdge, type InjectedField } from '../model/fields.js';
import type { Binding } from '../model/scope.js';
import { type Built, currentBuild, within } from './build.js';
import { builderOf } from './builders.js';
import { request } from './resolve.js';

/** Gives the function that reads a field. Each read follows the container's present providers. */
export function fieldReader(field: InjectedField): (self: object) => unknown {
  // A transient is built only once for each object.
  const transients = new WeakMap<object, { source: Binding; value: unknown }>();
  return (self) => {
    const edge = fieldEdge(field, builderOf(self));
    const asker = currentBuild();
    if (edge.binding?.built && !asker) return edge.binding.value;
    const source = edge.binding && aliasChain(edge.binding)[0];
    const known = transients.get(self);
    if (known && known.source === source) return known.value;
    const name = `${classOf(self)?.name}.${String(field.member)}`;
    const { value } = within(asker, () => request(edge, 'inject', name) as Built);
    if (source?.provider.lifetime === 'transient') transients.set(self, { source, value });
    return value;
  };
}
