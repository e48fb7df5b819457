import { classOf, type Layer, layerOn, layersOf, stackOf } from '../core/decorate/layer.js';
import { check } from '../core/decorate/options.js';
import { isObject, show, tagOf } from '../core/values.js';
import { hazardsOf } from './hazards.js';
import { topOf } from './read.js';

type Row = readonly string[];

function describe(value: unknown, nested = false): string {
  if (typeof value === 'function') return `${printable(value.name) || 'fn'}()`;
  if (Array.isArray(value) && !nested) return `[${value.map((v) => describe(v, true)).join(', ')}]`;
  // A store or a client may hold secrets, so objects are only named.
  if (isObject(value)) return `[${printable(value.constructor?.name ?? tagOf(value))}]`;
  return printable(show(value));
}

/** Keeps a name from breaking the table or steering the terminal. */
function printable(text: unknown): string {
  return String(text).replace(/\p{Cc}/gu, (char) => JSON.stringify(char).slice(1, -1));
}

function pairs(object: object): string {
  return Reflect.ownKeys(object)
    .map((key) => `${printable(key)}: ${describe(Reflect.get(object, key))}`)
    .join(', ');
}

function rowsOf(title: string, stack: Layer[], owner: object | undefined): Row[] {
  return stack.map(({ name, options, states }, index) => {
    const state = states?.single || owner ? states?.existing(owner!) : undefined;
    return [index ? '' : title, `@${name}`, pairs(options), pairs(state?.stats?.() ?? {})];
  });
}

function table(rows: Row[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

/** A table of each decorated member's stack, options and live counts, with hazardous orders flagged. */
export function explain(instanceOrClass: object): string {
  const target = instanceOrClass;
  check({ label: 'explain' }, 'the target', target, ['an instance or a class', isObject]);
  const Class = classOf(target);
  const instance = target === Class ? undefined : target;
  const rows: Row[] = [];
  const warnings: string[] = [];
  const add = (title: string, top: Layer | undefined, owner: object | undefined): void => {
    const stack = stackOf(top);
    rows.push(...rowsOf(title, stack, owner));
    warnings.push(...hazardsOf(stack).map((hazard) => `Warning: ${title}: ${hazard}`));
  };
  const addMembers = (holder: object | undefined, prefix: string, owner?: object): void => {
    if (!holder) return;
    for (const member of new Set(layersOf(holder).map((layer) => layer.member!))) {
      add(prefix + printable(member), topOf(holder, member), owner);
    }
  };

  const top = Class && layerOn(Class);
  add(top?.wrapper || top?.member !== undefined ? '(function)' : '(class)', top, Class);
  addMembers(instance ?? Class!.prototype, '', instance);
  addMembers(Class, 'static ', Class);

  const name = printable(Class?.name || '(anonymous)');
  if (!rows.length) return `${name} has no bedeck decorators.`;
  const lines = table([['Member', 'Decorator', 'Options', 'Counts'], ...rows]);
  return [name, ...lines, ...warnings].join('\n');
}
