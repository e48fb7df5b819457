import * as bedeck from 'bedeck';
import ts from 'typescript';
import { flush } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

describe.each(['ES2022', 'ES2017'])('with useDefineForClassFields, for %s', (target) => {
  function run(source: string) {
    const compilerOptions = {
      target: ts.ScriptTarget[target],
      experimentalDecorators: true,
      useDefineForClassFields: true,
    };
    const container = new bedeck.DIContainer().provide('x', 1);
    const { outputText } = ts.transpileModule(source, { compilerOptions });
    return new Function('b', 'c', `${outputText}; return result;`)(bedeck, container);
  }
  const fields = `{ @c.Inject('x') x!: number; @b.Immutable list = [1]; }`;

  test.each([
    [
      'declare',
      `class A { @c.Inject('x') declare x: number; @b.Immutable declare list; constructor() { this.list = [this.x]; } }`,
      'new A()',
    ],
    ['@WithFields', `@b.WithFields class A ${fields}`, 'new A()'],
    ['@Freeze', `@b.Freeze class A ${fields}`, 'new A()'],
    ['a container', `@b.Freeze @c.Provide() class A ${fields}`, 'c.inject(A)'],
    [
      'a provided subclass',
      `class A ${fields} class B extends A {} c.provideClass(B, B);`,
      'c.inject(B)',
    ],
  ])('fields work through %s', async (_, definition, creation) => {
    const instance = run(`${definition}; const result = ${creation};`);
    await flush();
    expect([instance.x, JSON.stringify(instance), Object.isFrozen(instance.list)]).toEqual([
      1,
      '{"list":[1]}',
      true,
    ]);
    expect(warn).not.toHaveBeenCalled();
  });

  test('otherwise each hidden field gets one warning', async () => {
    run(`
      @b.WithFields class Parent {}
      class A extends Parent {
        /* y; */ m() { let y; y = '}y;'; }
        @c.Inject('x') @b.Deprecate() x!: number;
        @c.Inject('x') declare y: number;
        @c.Inject('x') static z: number;
      }
      const result = 0;`);
    expect(warn).not.toHaveBeenCalled();
    await flush();
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/on A\.x .*`declare x`.*@WithFields/)],
    ]);
  });
});
