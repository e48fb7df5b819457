import {
  check,
  checkOptions,
  CLASS,
  misuse,
  PERIOD,
  type Rules,
} from '../core/decorate/options.js';
import { hasMethod, tagOf } from '../core/values.js';
import type { StoredClass } from './cache/classes.js';
import type { Serializer } from './cache/format.js';

/** The options of `redisStore` and `memoryStore`. */
export interface RedisStoreOptions {
  /** Starts the name of every key and of the channel. Default `'bedeck:'`. */
  prefix?: string;
  /** How long to wait for each answer from Redis. Default 250. */
  timeout?: number;
  /**
   * The classes whose instances are stored, such as `{ Product, ObjectId }`. Each instance is stored
   * with the name that its class has here, which a minifier leaves alone.
   */
  classes?: Readonly<Record<string, StoredClass>>;
  /** Takes the place of the built-in encoding, and so of `classes`. */
  serializer?: Serializer;
}

const RULES: Rules<RedisStoreOptions> = {
  // In a cluster, empty braces would send an entry and its lease to different nodes.
  prefix: [
    'up to 1,000 characters without "{}"',
    (value) => typeof value === 'string' && value.length <= 1000 && !value.includes('{}'),
  ],
  timeout: PERIOD,
  classes: [
    'an object of classes, such as { Product }',
    (value) => ['Object', 'Module'].includes(tagOf(value)),
  ],
  serializer: [
    'an object with stringify(value) and parse(text)',
    (value) => hasMethod(value, 'stringify') && hasMethod(value, 'parse'),
  ],
};

/** A checked copy of the options that the function named `label` was given. */
export function checkStoreOptions(label: string, given: unknown): RedisStoreOptions {
  const site = { label };
  const options = checkOptions(site, given, RULES);
  for (const [name, Class] of Object.entries(options.classes ?? {})) {
    check(site, `classes.${name}`, Class, CLASS);
  }
  if (options.classes && options.serializer) {
    misuse(site, 'a serializer does all the encoding; pass either it or classes');
  }
  return options;
}
