import fc from 'fast-check';
import { DIContainer } from 'bedeck';

// Seeded graphs of every kind of provider, lifetime and dependency. Thing `n` has the token `n`.

const HOW = ['parameter', 'by hand', 'early field', 'late field'] as const;
const graphs = fc.array(
  fc.record({
    kind: fc.constantFrom('class', 'class', 'class', 'factory', 'factory', 'alias', 'value'),
    lifetime: fc.constantFrom('singleton', 'scoped', 'transient'),
    needs: fc.array(fc.record({ pick: fc.nat(50), how: fc.constantFrom(...HOW) }), {
      maxLength: 3,
    }),
    /** For an async factory: how many promise reactions it takes. */
    ticks: fc.option(fc.nat(12), { nil: undefined, freq: 2 }),
  }),
  { minLength: 2, maxLength: 9, size: 'max' },
);
type Graph = typeof graphs extends fc.Arbitrary<infer T> ? T : never;

interface Options {
  /** Makes some factories async. They then declare all that they need, as the manual asks. */
  async?: boolean;
  declared?: boolean;
  /** Makes each thing disposable, which keeps it off the compiled path. There are then no cycles. */
  disposable?: boolean;
}

/** Provides a graph, in which only a late field may lead to an earlier thing, and close a cycle. */
function provide(graph: Graph, { async, declared = async, disposable }: Options) {
  const container = new DIContainer();
  const counts = graph.map(() => 0);
  const disposed: any[] = [];
  const dispose =
    disposable &&
    function () {
      disposed.push(this);
    };
  graph.forEach(({ kind, lifetime, needs, ticks }, id) => {
    const later = graph.length - id - 1;
    const tokens = (...hows: string[]) =>
      needs
        .filter(({ how }) => hows.includes(declared && how === 'by hand' ? 'parameter' : how))
        .flatMap(({ pick, how }) => {
          if (!disposable && kind === 'class' && how === 'late field') return pick % graph.length;
          return later ? id + 1 + (pick % later) : [];
        })
        // A field cannot wait for a transient, and a cycle of transients has no end.
        .filter((other) => other > id || isKept(graph, other));
    const fieldTokens = (how: string) => tokens(how).filter((to) => !declared || isKept(graph, to));

    if (kind === 'value' || (kind === 'alias' && !later)) return container.provide(id, { id });
    if (kind === 'alias') return container.provideAlias(id, id + 1);
    if (kind === 'factory') {
      const make = (own: DIContainer) => {
        counts[id]++;
        const thing = { id, dispose, held: tokens(...HOW).map((token) => own.inject(token)) };
        return async && ticks !== undefined ? after(ticks, thing) : thing;
      };
      const deps = declared ? tokens(...HOW) : tokens('parameter', 'early field');
      return container.provideFactory(id, make, { lifetime, deps });
    }
    const early = fieldTokens('early field').map((token, index) => [`early${index}`, token]);
    const late = fieldTokens('late field').map((token, index) => [`late${index}`, token]);
    class Thing {
      id = id;
      dispose = dispose;
      late = late.map(([name]) => name);
      held: unknown[];
      constructor(...args: unknown[]) {
        counts[id]++;
        const byHand = tokens('by hand').map((token) => container.inject(token));
        this.held = [...args, ...byHand, ...early.map(([name]) => this[name])];
      }
    }
    for (const [name, token] of [...early, ...late])
      container.Inject(token)(Thing.prototype, name as string);
    container.provideClass(id, Thing, { lifetime, deps: tokens('parameter') });
  });
  return { container, scope: container.createScope(), counts, disposed };
}

const isKept = (graph: Graph, id: number) =>
  graph[id].kind !== 'alias' && graph[id].lifetime !== 'transient';

async function after(ticks: number, value: unknown) {
  while (ticks--) await null;
  return value;
}

const dependenciesOf = (thing: any): any[] => [
  ...(thing.held ?? []),
  ...(thing.late ?? []).map((name) => thing[name]),
];

/** Reads every field, and lists each object once with the places of those that it holds. */
function shapeOf(roots: unknown[]) {
  const things = [...new Set<any>(roots)];
  const placeOf = (thing) =>
    things.includes(thing) ? things.indexOf(thing) : things.push(thing) - 1;
  const shape = [];
  for (const thing of things) shape.push([thing.id, dependenciesOf(thing).map(placeOf)]);
  return { things, shape: [roots.map(placeOf), shape] };
}

const forGraphs = (check: (graph: Graph) => Promise<void>) =>
  fc.assert(fc.asyncProperty(graphs, check), { seed: 15, numRuns: 300 });

beforeEach(() => void jest.spyOn(console, 'warn').mockImplementation(() => {}));

test.each([
  ['with nothing async', {}],
  ['with async factories anywhere', { async: true }],
])('injectAsync builds what inject does, each thing as often, %s', (_name, options: Options) =>
  forGraphs(async (graph) => {
    const plain = provide(graph, { declared: options.async });
    const waiting = provide(graph, options);
    const tokens = [0, 1, 0, 0];
    const expected = tokens.map((token) => plain.scope.inject(token));
    const actual = await Promise.all(
      tokens.slice(0, 2).map((token) => waiting.scope.injectAsync(token)),
    );
    for (const token of tokens.slice(2)) actual.push(await waiting.scope.injectAsync(token));
    expect(shapeOf(actual).shape).toEqual(shapeOf(expected).shape);
    expect(waiting.counts).toEqual(plain.counts);
  }),
);

test('a second and a third inject build what they would with nothing remembered', () =>
  forGraphs(async (graph) => {
    const [warm, cold] = [provide(graph, {}), provide(graph, {})];
    const expected = [1, 2, 3].map((round) => cold.scope.provide('round', round).inject(0));
    const actual = [1, 2, 3].map(() => warm.scope.inject(0));
    expect(shapeOf(actual).shape).toEqual(shapeOf(expected).shape);
    expect(warm.counts).toEqual(cold.counts);
  }));

test('each thing is disposed of once, and before all that it holds', () =>
  forGraphs(async (graph) => {
    const { container, counts, disposed } = provide(graph, { disposable: true });
    const { things } = shapeOf([container.inject(0), container.inject(1)]);
    const pairs = things.flatMap((holder) => dependenciesOf(holder).map((held) => [holder, held]));
    await container.dispose();
    const built = counts.reduce((sum, count) => sum + count);
    expect([disposed.length, new Set(disposed).size]).toEqual([built, built]);
    const tooEarly = pairs.filter(
      ([holder, held]) => held.dispose && disposed.indexOf(held) < disposed.indexOf(holder),
    );
    expect(tooEarly.map((pair) => pair.map(({ id }) => id))).toEqual([]);
  }));
