import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { parse as parseYaml } from 'yaml';
import { tagOf } from '../core/values.js';
import { parseLocale } from './locale.js';
import { readText } from './text.js';

/** The kinds of resource file. */
export type ResourceFormat = 'yaml' | 'json' | 'js';

/** Messages by key, nested. */
export interface Messages {
  [key: string]: unknown;
}

function loadScript(text: string, file: string): unknown {
  const require = createRequire(file);
  let exported: unknown;
  if (readFileSync(file).includes(0)) {
    // Node reads modules as UTF-8 only.
    const module = { exports: {} };
    const run = compileFunction(text, ['module', 'exports', 'require', '__dirname'], {
      filename: file,
    });
    run(module, module.exports, require, dirname(file));
    exported = module.exports;
  } else {
    exported = require(file);
  }
  const { __esModule, default: main = exported } = (exported ?? {}) as Messages;
  return __esModule || tagOf(exported) === 'Module' ? { ...(main as object) } : exported;
}

const FORMATS: Record<
  ResourceFormat,
  { endings: string[]; parse(text: string, file: string): unknown }
> = {
  yaml: {
    endings: ['yaml', 'yml'],
    // Everything is text: `no`, `1.10` and `007` stay as the translator wrote them.
    parse: (text) =>
      parseYaml(text, { schema: 'failsafe', stringKeys: true, merge: true, logLevel: 'error' }) ||
      {},
  },
  json: { endings: ['json'], parse: (text) => JSON.parse(text) },
  js: { endings: ['js', 'cjs'], parse: loadScript },
};

function readMessages(file: string, format: ResourceFormat): Messages {
  try {
    const text = readText(file);
    const messages = text.trim() ? FORMATS[format].parse(text, file) : {};
    if (tagOf(messages) !== 'Object') throw new Error('it must map keys to messages');
    return messages as Messages;
  } catch (cause) {
    const { message, code } = cause as Error & { code?: string };
    const reason =
      code === 'NON_STRING_KEY'
        ? `put quotes around a message that starts with "{{". ${message}`
        : message;
    throw new Error(`Cannot read ${file}: ${reason}`, { cause });
  }
}

/** The files of the resource paths. Names are only ever matched against listings, never joined in. */
export class ResourceFiles {
  /** By locale, in the order of the paths. */
  private readonly folders = new Map<string, string[]>();

  constructor(
    paths: readonly string[],
    private readonly format: ResourceFormat,
  ) {
    for (const path of paths) {
      for (const name of readdirSync(path).sort()) {
        const folder = join(path, name);
        // `en.bak` and `sr@latin` are not `en` and `sr`.
        const locale = /[.@]/.test(name) ? undefined : parseLocale(name);
        if (locale && statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
          this.folders.set(locale, [...(this.folders.get(locale) ?? []), folder]);
        }
      }
    }
  }

  has(locale: string): boolean {
    return this.folders.has(locale);
  }

  /** What each file of a namespace holds, for a locale that it `has`. Later ones override earlier ones. */
  read(locale: string, namespace: string): Messages[] {
    const { format } = this;
    return this.folders.get(locale)!.flatMap((folder) => {
      const names = readdirSync(folder);
      return FORMATS[format].endings
        .map((ending) => `${namespace}.${ending}`)
        .filter((name) => names.includes(name))
        .map((name) => readMessages(join(folder, name), format));
    });
  }
}
