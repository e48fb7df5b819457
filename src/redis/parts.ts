import type { Format1 } from './cache/format-1.js';
import type { Codec } from './cache/format.js';
import type { Invalidator } from './cache/invalidator.js';
import type { Runners } from './cache/runners.js';
import type { Names } from './names.js';
import type { Backend } from './transport/backend.js';
import type { Bus } from './transport/bus.js';
import type { Releases } from './transport/releases.js';

/** The parts of one store, which its caches, locks and limits all work with. */
export interface StoreParts {
  readonly backend: Backend;
  readonly bus: Bus;
  readonly names: Names;
  readonly codec: Codec;
  readonly invalidator: Invalidator;
  readonly releases: Releases;
  /** Not set in memory, where no earlier release can have written. */
  readonly format1: Format1 | undefined;
  readonly runners: Runners;
}
