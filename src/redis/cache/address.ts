import type { CachePolicy, Request } from '../../cache/engine/policy.js';
import { namespaceTag } from '../../cache/engine/registry.js';
import { tagsOf } from '../../cache/engine/tags.js';
import type { Key } from '../../keys/tokens.js';
import { digest } from '../digest.js';
import { escapeText, type Names } from '../names.js';

/** Where a call's entry is kept, and what it is written with. */
export interface Address {
  readonly key: string;
  /** The tag of its namespace, and its own. */
  readonly tags: readonly string[];
  readonly stampKeys: readonly string[];
  /** The option `version`, escaped, or empty. */
  readonly version: string;
}

/** The addresses of one member's calls. */
export class Addresses {
  readonly namespaceTag: string;
  readonly namespaceStamp: string;
  private readonly family: string;
  private readonly version: string;

  constructor(
    private readonly names: Names,
    private readonly policy: CachePolicy,
  ) {
    this.namespaceTag = namespaceTag(policy.namespace!);
    this.namespaceStamp = names.tagStamp(this.namespaceTag);
    this.family = names.family('cache', policy.namespace!);
    this.version = escapeText(policy.version ?? '');
  }

  /** Whether a key is that of an entry of this namespace. */
  includes(key: string): boolean {
    return key.startsWith(this.family);
  }

  /** The key of a call's entry. */
  keyOf({ partition, key }: Request): string {
    return this.nameOf(key, partition);
  }

  of(request: Request, key = this.keyOf(request)): Address {
    const { names, version } = this;
    const tags = tagsOf(request) ?? [];
    const stampKeys = [this.namespaceStamp];
    if (tags.length) stampKeys.push(names.allTagsStamp);
    for (const tag of tags) stampKeys.push(names.tagStamp(tag));
    if (request.partition !== undefined) {
      stampKeys.push(names.partitionsStamp(this.nameOf(request.key)));
    }
    return { key, tags: [this.namespaceTag, ...tags], stampKeys, version };
  }

  private nameOf(key: Key, partition?: unknown): string {
    return `${this.family}{${digest(this.policy.layer, key, partition)}}`;
  }
}
