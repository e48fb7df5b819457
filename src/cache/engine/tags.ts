import { type Layer, layersOf, stackOf } from '../../core/decorate/layer.js';
import { check } from '../../core/decorate/options.js';
import { whenKnown } from '../../core/decorate/stand-in.js';
import { shared } from '../../core/shared.js';
import { chainOf } from '../../core/values.js';
import { isTagList, type Tags } from '../options.js';
import type { Request, TagSource } from './policy.js';

const sourcesByLayer = /* @__PURE__ */ shared('tags', () => new WeakMap<Layer, TagSource[]>());

/**
 * The tags that a layer's results carry. Layers that share results in one stack, or through `super`,
 * pass them to each other, so each carries the tags of all: none then serves what another has lost.
 */
export function createTagSources(layer: Layer, tags?: Tags<unknown, unknown[]>): TagSource[] {
  const own = tags && { layer, tags: typeof tags === 'function' ? tags : [...tags] };
  const sources: TagSource[] = own ? [own] : [];
  const exchangeWith = (lower: Layer): void => {
    const theirs = sourcesByLayer.get(lower);
    if (theirs?.[0]?.layer === lower) sources.push(theirs[0]);
    if (own) theirs?.push(own);
  };
  sourcesByLayer.set(layer, sources);
  stackOf(layer.below).forEach(exchangeWith);
  if (layer.target) {
    whenKnown(layer.target, (target) => {
      const overridden = layersOf(Object.getPrototypeOf(target) ?? {}, layer.member);
      overridden.filter(({ stack }) => stack !== layer.stack).forEach(exchangeWith);
    });
  }
  return sources;
}

/** The tags that one `tags` option gives for a call. */
export function deriveTags({ layer, tags }: TagSource, self: unknown, args: unknown[]): string[] {
  const list = typeof tags === 'function' ? tags.apply(self, args) : tags;
  check(layer, 'the result of tags', list, ['an array of strings', isTagList]);
  return [...list];
}

function tagsFrom(source: TagSource, { policy, self, args }: Request): string[] {
  if (source.layer === policy.layer) return deriveTags(source, self, args);
  // A parent also serves instances of other classes, which matter only if they share its cache.
  const { target, stack } = source.layer;
  const isOverride = !!target && stack !== policy.layer.stack;
  if (isOverride && !policy.shared && !chainOf(Object(self) as object).includes(target)) return [];
  try {
    return deriveTags(source, self, args);
  } catch {
    // The arguments may differ between layers. Where they do not, the call fails in that layer.
    return [];
  }
}

/** The tags of a call, if its member has any. */
export function tagsOf(request: Request): readonly string[] | undefined {
  const { tagSources } = request.policy;
  if (!tagSources.length) return undefined;
  if (request.tags) return request.tags;
  const tags = new Set<string>();
  for (const source of tagSources) for (const tag of tagsFrom(source, request)) tags.add(tag);
  return (request.tags = [...tags]);
}
