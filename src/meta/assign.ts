import { called } from '../core/decorate/forms.js';
import { record } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import { isBare } from '../core/decorate/site.js';
import type { Member, UniversalDecorator } from '../core/types.js';
import { show, tagOf } from '../core/values.js';
import { assignedKeys } from './read.js';

type AssignKey = (value: unknown) => UniversalDecorator;

/** The type of `@Assign`. */
export interface Assigner {
  (meta: object): UniversalDecorator;
  (key: Member, value: unknown): UniversalDecorator;
  /** `@Assign.role('admin')` is `@Assign('role', 'admin')`. */
  readonly [key: string]: AssignKey;
  readonly name: AssignKey;
  readonly length: AssignKey;
}

function assign(...input: unknown[]): unknown {
  const [first, value] = input;
  const bare = isBare(input);
  const isKey = typeof first === 'string' || typeof first === 'symbol';
  const meta = isKey ? { [first]: value } : { ...(first as object) };
  const kinds = ['class', 'method', 'getter', 'setter', 'field'] as const;
  const decorate = called('Assign', kinds, input, ({ kind, layer, slot }) => {
    if (bare || (isKey ? input.length < 2 : tagOf(first) !== 'Object')) {
      const given = bare ? 'nothing' : show(first);
      misuse(layer, `it was given ${given}; write @Assign({ key: value }) or @Assign(key, value)`);
    }
    layer.options = meta;
    for (const key of Reflect.ownKeys(meta)) assignedKeys.add(key);
    record(layer, kind === 'class' ? layer.target : kind === 'method' ? slot.value : undefined);
  });
  return bare ? decorate(...input) : decorate;
}

/** Puts metadata on a class or member, for `readMeta`. Of two values for one key, the upper wins. */
export const Assign: Assigner = /* @__PURE__ */ new Proxy(
  (...input: unknown[]) => assign(...input),
  {
    get: (target, key) =>
      // Symbols are how the runtime and its tools inspect a value, so they are left alone.
      typeof key === 'symbol'
        ? Reflect.get(target, key)
        : (value: unknown): unknown => assign(key, value),
  },
) as unknown as Assigner;
