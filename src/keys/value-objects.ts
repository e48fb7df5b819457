import { tagOf } from '../core/values.js';

// Value objects are known by shape, so that bedeck depends on none of their packages.

/** A value object's members, as far as they are read here. */
type Members = Record<string, unknown>;

/** Gives a value object's kind, which is the same in every process, followed by its value. */
export type ValueOf = (value: Members) => unknown[];

function call(value: Members, method: string, ...args: unknown[]): unknown {
  return (value[method] as (...args: unknown[]) => unknown)(...args);
}

const bson: ValueOf = (value) => {
  const kind = String(value._bsontype);
  if (/^ObjectId$/i.test(kind)) return ['ObjectId', call(value, 'toHexString')];
  if (kind !== 'Binary') return [kind, { ...value }];
  // Its buffer may be longer than its content.
  const bytes = (value.buffer as Uint8Array).subarray(0, value.position as number);
  return [kind, value.sub_type, new Uint8Array(bytes)];
};

/** Sign, exponent and digits: its text depends on settings. */
const decimal: ValueOf = ({ s, e, d }) => ['Decimal', s, e, d];

const DURATION_UNITS =
  'years months weeks days hours minutes seconds milliseconds microseconds nanoseconds';

/** Its text holds the zone and the calendar. That of a duration merges units that differ. */
const temporal: ValueOf = (value) => {
  const kind = tagOf(value);
  if (kind !== 'Temporal.Duration') return [kind, call(value, 'toString')];
  return [kind, ...DURATION_UNITS.split(' ').map((unit) => value[unit])];
};

function luxonLocale({ loc }: Members): unknown[] {
  const { locale, numberingSystem, outputCalendar, weekSettings } = loc as Members;
  return [locale, numberingSystem, outputCalendar, weekSettings];
}

const luxonDateTime: ValueOf = (value) => [
  'luxon.DateTime',
  call(value, 'toMillis'),
  (value.zone as Members).type,
  value.zoneName,
  value.invalidExplanation ?? value.invalidReason,
  ...luxonLocale(value),
];

const luxonDuration: ValueOf = (value) => [
  'luxon.Duration',
  call(value, 'toObject'),
  value.matrix,
  value.invalidExplanation ?? value.invalidReason,
  ...luxonLocale(value),
];

const luxonInterval: ValueOf = ({ start, end, invalidExplanation, invalidReason }) => [
  'luxon.Interval',
  start,
  end,
  invalidExplanation ?? invalidReason,
];

const dayjs: ValueOf = (value) => [
  'dayjs',
  call(value, 'valueOf'),
  call(value, 'utcOffset'),
  !!value.$u,
  (value.$x as Members | undefined)?.$timezone,
  value.$L,
];

function entriesOf(value: Members, names = call(value, 'keys') as string[]): unknown[] {
  return names.map((name) => [name, call(value, 'getAll', name)]);
}

/** Its text shows the work of its encoder. */
const httpParams: ValueOf = (value) => ['HttpParams', entriesOf(value), call(value, 'toString')];

/** Neither the case nor the order of their names counts. */
const httpHeaders: ValueOf = (value) => {
  const names = (call(value, 'keys') as string[]).map((name) => name.toLowerCase());
  return ['HttpHeaders', entriesOf(value, names.sort())];
};

/**
 * How to read a value object, if it is one. `base` is its nearest prototype with members, and must be
 * the package's own: a subclass with methods may hide state.
 */
export function valueReaderOf(value: object, base: object): ValueOf | undefined {
  const declares = (...names: PropertyKey[]): boolean =>
    names.every((name) => Object.hasOwn(base, name));
  if (declares('_bsontype') || ('_bsontype' in value && declares('toBinary'))) return bson;
  if (declares('toDecimalPlaces', 'toSignificantDigits') && 'd' in value) return decimal;
  if (declares(Symbol.toStringTag) && tagOf(value).startsWith('Temporal.')) return temporal;
  if (declares('toISO', 'equals')) {
    if ('isLuxonDateTime' in value) return luxonDateTime;
    if ('isLuxonDuration' in value) return luxonDuration;
    if ('isLuxonInterval' in value) return luxonInterval;
  }
  if (declares('$utils', '$locale')) return dayjs;
  if (declares('keys', 'getAll', 'append', 'clone', 'init')) {
    if (declares('appendAll')) return httpParams;
    if (declares('applyUpdate')) return httpHeaders;
  }
  return undefined;
}
