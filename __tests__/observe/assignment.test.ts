import ts from 'typescript';
import { WithFields } from 'bedeck';
import { Observe } from 'bedeck/observe';
import { babelField } from '../support';

let changes: any[];
const note = (...change) => void changes.push(change);
beforeEach(() => (changes = []));

function compile(source: string, target: ts.ScriptTarget, useDefineForClassFields: boolean) {
  const compilerOptions = { experimentalDecorators: true, target, useDefineForClassFields };
  const { outputText } = ts.transpileModule(source, { compilerOptions });
  const run = new Function('Observe', 'WithFields', 'note', `${outputText}; return Subject`);
  return run(Observe, WithFields, note);
}

describe.each<[string, ts.ScriptTarget, boolean]>([
  ['assigned', ts.ScriptTarget.ES2022, false],
  ['defined', ts.ScriptTarget.ES2022, true],
  ['defined by a call', ts.ScriptTarget.ES2020, true],
])('where fields are %s', (_, target, defined) => {
  test.each([
    ['@Observe(note) x;', undefined],
    ['@Observe(note) declare x;', undefined],
    ['@Observe(note) x; y = 1; set(x) { this.x = x; }', undefined],
    ['@Observe(note) x = undefined;', undefined],
    ['@Observe(note) x = 1;', 1],
    ['@Observe(note) x; constructor({ x } = { x: 1 }) { if (x) { this.y = "}"; } this.x = x; }', 1],
  ])('the first change to { %s } is reported, and no more', (members, previous) => {
    const source = `${defined ? '@WithFields' : ''} class Subject { ${members} }`;
    new (compile(source, target, defined))().x = 2;
    expect(changes).toEqual([['', 2, previous]]);
  });
});

test("a subclass's initializer and a computed name give initial values", () => {
  const key = Symbol('key');
  class Parent {
    @Observe(note) x: number;
  }
  class Child extends Parent {
    x = 1;
  }
  class Computed {
    @Observe(note) [key] = 1;
  }
  expect([new Child().x, new Computed()[key], changes]).toEqual([1, 1, []]);
});

test('a Babel field and a static one report their first assignment, and may refuse it', () => {
  class Form {
    @Observe(note) static count: number;
  }
  const onValidate = (_path, value) => value !== 'bad';
  babelField(Form.prototype, 'x', null, Observe(note, { onValidate }));
  Form.count = 1;
  for (const x of ['bad', 'good']) Object.assign(new Form(), { x });
  expect(changes).toEqual([
    ['', 1, undefined],
    ['', 'good', undefined],
  ]);
});
