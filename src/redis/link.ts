import type { Layer } from '../core/decorate/layer.js';
import type { Bus } from './transport/bus.js';
import type { Connection } from './transport/connection.js';
import type { Serializer } from './cache/format.js';
import type { Invalidator } from './cache/invalidator.js';
import type { Names } from './names.js';

/** The parts of one store, which its caches, locks and limits all work with. */
export interface Link {
  readonly connection: Connection;
  readonly bus: Bus;
  readonly names: Names;
  readonly invalidator: Invalidator;
  readonly serializer: Serializer | undefined;
  /** By key: who is running for it in this process, under a lease. */
  readonly runners: Map<string, { layer: Layer; self: unknown }>;
  /** Removes every entry that carries the tag. */
  dropTag(tag: string): Promise<unknown>;
}
