import { afterConstruction } from '../core/classes/construction.js';
import { type Behaviour, functionForm, invokerOf, wrapMethod } from '../core/decorate/behaviour.js';
import { decorateField } from '../core/classes/fields.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { checkOptions, FUNCTION, type Rules, TEXT } from '../core/decorate/options.js';
import { ALL_KINDS, type Site } from '../core/decorate/site.js';
import { expectsInitialValue } from '../core/classes/initial-value.js';
import type { AnyFunction, Fn, UniversalDecorator } from '../core/types.js';

/** The options of `@Deprecate`. */
export interface DeprecateOptions {
  /** Gets the warning. Default `console.warn`. */
  logger?: (message: string) => void;
}

interface Settings extends DeprecateOptions {
  message?: string;
}

const RULES: Rules<Settings> = { message: TEXT, logger: FUNCTION };

function expand([first, second]: unknown[]): unknown {
  return typeof first === 'object' ? first : { message: first, ...(second as object) };
}

function warner(layer: Layer, subject: () => string): () => void {
  const { message, logger }: Settings = layer.options;
  let warned = false;
  return () => {
    if (warned) return;
    warned = true;
    (logger ?? console.warn)(message ?? `${subject()} is deprecated.`);
  };
}

function warning(warn: () => void, next: Invoke): Invoke {
  return (self, args, run) => {
    warn();
    return next(self, args, run);
  };
}

function deprecateSite({ kind, layer, slot }: Site, descriptor: unknown): unknown {
  const { member } = layer;
  const warn = warner(layer, () => {
    const path = member === undefined ? layer.className! : `${layer.className}.${String(member)}`;
    return kind === 'parameter' ? `Parameter ${String(descriptor)} of ${path}` : path;
  });

  if (kind === 'parameter') return warn();
  if (kind === 'class') return afterConstruction(layer, { setUp: warn });
  if (kind === 'field') {
    // The class giving its own field a first value is not a use.
    const isInitial = expectsInitialValue(layer);
    return decorateField(layer, slot, {
      read: (_self, value) => (warn(), value),
      write: (self, value, first, _previous, declared) =>
        isInitial(self, first, declared) ? value : (warn(), value),
    });
  }
  // The getter goes last, so that it is the one whose wrapper the layer records.
  for (const part of ['value', 'set', 'get'] as const) {
    const fn = slot[part] as Fn | undefined;
    if (fn) slot[part] = wrapMethod(layer, fn, warning(warn, invokerOf(layer, fn)));
  }
  return descriptor;
}

/** Warns once, at first use, that a class, method, accessor, field or parameter is deprecated. */
export const Deprecate: ((message?: string, options?: DeprecateOptions) => UniversalDecorator) &
  UniversalDecorator = (...input: unknown[]) =>
  bareOrCalled('Deprecate', ALL_KINDS, input, (site, given, place) => {
    site.layer.options = checkOptions(site.layer, expand(given), RULES);
    return deprecateSite(site, place[2]);
  });

const DEPRECATE: Behaviour<Settings> = {
  name: 'Deprecate',
  rules: RULES,
  expand,
  build: (layer, _options, next, fn) =>
    warning(
      warner(layer, () => fn.name || 'This function'),
      next,
    ),
};

/** The function form of `@Deprecate`. */
export function deprecate<F extends AnyFunction>(
  fn: F,
  message?: string,
  options?: DeprecateOptions,
): F {
  return functionForm(DEPRECATE, fn, message, options);
}
