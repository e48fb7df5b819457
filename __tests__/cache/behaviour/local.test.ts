import { flush } from '../../support';
import type { Backend } from './backend';
import { cacheBehaviour } from './suite';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

let failing = false;

/** A store on a `Map`, whose methods fail on demand, and are passed through `wrap`. */
function storeWith(wrap: (work: () => unknown) => unknown, methods: string[]) {
  const map = new Map();
  const attempt = (name, args) => (failing ? JSON.parse('{') : map[name](...args));
  return Object.fromEntries(
    methods.map((name) => [name, (...args) => wrap(() => attempt(name, args))]),
  );
}

const ALL = ['get', 'set', 'has', 'delete', 'clear'];
const later = (work) => Promise.resolve().then().then(work);
const setFailing = (value: boolean) => (failing = value);

describe.each<[string, Partial<Backend>]>([
  ['in memory', { options: () => ({}) }],
  ['in a Map', { options: () => ({ store: new Map() }) }],
  ['in a store', { options: () => ({ store: storeWith((work) => work(), ALL) }), setFailing }],
  ['in an async store', { options: () => ({ store: storeWith(later, ALL) }), setFailing }],
  [
    'in an async store without clear',
    { options: () => ({ store: storeWith(later, ALL.slice(0, 4)) }), setFailing },
  ],
])('a cache %s', (_, backend) => {
  cacheBehaviour({
    options: backend.options,
    setFailing: backend.setFailing,
    pass: async (ms) => jest.advanceTimersByTime(ms),
    idle: flush,
    bounded: true,
    scenarios: 100,
  });
});
