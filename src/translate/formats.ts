import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import { tagOf } from '../core/values.js';
import { checkSize, type Messages, TOO_DEEP } from './messages.js';
import { readText } from './text.js';
import { parseYaml } from './yaml.js';

/** The kinds of resource file. */
export type ResourceFormat = 'yaml' | 'json' | 'js';

interface Format {
  /** A later one overrides an earlier one. */
  readonly endings: readonly string[];
  parse(text: string, file: string): unknown;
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

export const FORMATS: Record<ResourceFormat, Format> = {
  yaml: { endings: ['yaml', 'yml'], parse: parseYaml },
  json: { endings: ['json'], parse: (text) => JSON.parse(text) },
  js: { endings: ['js', 'cjs'], parse: loadScript },
};

/** The messages of one file. Its errors name the file. */
export function readMessages(file: string, format: ResourceFormat): Messages {
  try {
    const text = readText(file);
    const messages = text.trim() ? FORMATS[format].parse(text, file) : {};
    if (tagOf(messages) !== 'Object') throw new Error('it must map keys to messages');
    checkSize(messages as Messages);
    return messages as Messages;
  } catch (cause) {
    // A parser may run out of stack before the depth can be checked.
    const { message } = cause as Error;
    const reason = message?.startsWith('Maximum call stack') ? TOO_DEEP : message;
    throw new Error(`Cannot read ${file}: ${reason}`, { cause });
  }
}
