import { namespaceTag } from '../cache/engine/registry.js';
import { sha256 } from './digest.js';

/** Text that can neither pass for other text, nor bring a separator or braces of its own. */
export function escapeText(text: string): string {
  return text.replace(/[^\w.-]/g, (char) => `%${char.charCodeAt(0).toString(16)};`);
}

/** The hash that stands for a tag. */
export function hashTag(tag: string): string {
  return sha256(JSON.stringify(tag));
}

export function isNamespaceTag(tag: string): boolean {
  return tag.startsWith(namespaceTag(''));
}

/** The key that holds the lease, or leases, on another. It is on the same node. */
export function leaseKey(key: string): string {
  return `${key}:lease`;
}

/** The key of a stamp, given that of one of its copies, which in a cluster adds a hash tag. */
export function stampOfCopy(copy: string): string {
  return copy.endsWith('}') ? copy.slice(0, copy.lastIndexOf('{')) : copy;
}

/** The names of a store's keys. What is in braces picks the node in a cluster. */
export class Names {
  readonly channel: string;
  /** Changes whenever an invalidation could not be published. */
  readonly unpublished: string;
  /** The stamp that every entry with a tag records, so that all tags can be invalidated at once. */
  readonly allTagsStamp: string;
  private readonly stampStart: string;

  constructor(readonly prefix: string) {
    this.channel = `${prefix}events`;
    this.unpublished = `${prefix}unpublished`;
    this.stampStart = `${prefix}stamp:`;
    this.allTagsStamp = this.stamp('tags');
  }

  /** The start of the names of one namespace's keys. A hash in braces completes it. */
  family(kind: 'cache' | 'lock' | 'rate', namespace: string): string {
    return `${this.prefix}${kind}:${escapeText(namespace)}:`;
  }

  stamp(id: string): string {
    return `${this.stampStart}${id}`;
  }

  isStamp(key: string): boolean {
    return key.startsWith(this.stampStart);
  }

  /** The reverse of `stamp`. */
  idOfStamp(key: string): string {
    return key.slice(this.stampStart.length);
  }

  tagStamp(tag: string): string {
    return this.stamp(hashTag(tag));
  }

  /** The stamp that an entry's counterparts in all partitions record. No tag is spelt like this. */
  partitionsStamp(entryKey: string): string {
    return this.stamp(sha256(`key ${entryKey.slice(this.prefix.length)}`));
  }
}
