import * as b from 'bedeck';
import { babelField, flush } from '../support';

// Some decorators go by a class's source text. These classes are evaluated as they are written, in
// the shapes that people, compilers and minifiers give them.

const scope = {
  fn: () => ({}),
  key: 'x',
  define: (self, name, value) => Object.defineProperty(self, name, { value, configurable: true }),
};
const evaluate = (source: string, Parent?: unknown) =>
  new Function('Parent', ...Object.keys(scope), `return ${source}`)(
    Parent,
    ...Object.values(scope),
  );

function withField(decorator, source: string, member: string | symbol = 'x') {
  const Class = evaluate(source);
  decorator(Class.prototype, member, undefined);
  return Class;
}

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

describe('@Promised puts resolve and reject in their places when arguments are left out', () => {
  const call = (source: string) => b.promised<void, any>(evaluate(source)) as () => Promise<any>;

  test.each([
    '")"',
    '"a \\" )"',
    '"\\\\"',
    "')'",
    "'a \\' )'",
    '`)`',
    '`a \\` \\\n )`',
    '0 /* a \n ) */',
    '0 // a )\n',
    '/* a */ 0',
    '/\\)/',
    '/ab\\/\\)/',
    '/[a/)]/',
    '/[\\]/)]/',
    '/"/',
    '!/\\)/',
    '1 && /\\)/',
    '0 || /\\)/',
    '1 ? /\\)/ : /\\)/',
    'String(/\\)/, /\\)/)',
    '[/\\)/]',
    '(text) => /\\)/.test(text)',
    '() => { return /\\)/; }',
    '4 / 2',
    '[1, 2]',
    '{ a: 1, b: [2, 3] }',
    'Math.max(1, 2)',
  ])('after defaults of %j', async (value) => {
    const source = `function (a = ${value}, b, c = ${value}, resolve, reject) { resolve(b); }`;
    await expect(call(source)()).resolves.toBeUndefined();
  });

  test.each([
    'function named(a = 1, resolve, reject) { resolve(a); }',
    '(a = 1, resolve, reject) => resolve(a, 2, 3)',
    '({ a } = { a: 1 }, resolve, reject) => resolve(a)',
    '(a = 1,resolve,reject) => resolve(a)',
    '(a = 1, resolve, reject, ) => resolve(a)',
    '(a = 1, resolve, reject, /* b, c */) => resolve(a)',
    '(a = 1, resolve, reject, extra = 0) => resolve(a)',
    '(a = 1, resolve, reject, ...rest) => resolve(a)',
    '((a, resolve, reject) => resolve(1)).bind()',
    'resolve => Math.max(resolve(1), 2, 3)',
  ])('in %s', async (source) => {
    await expect(call(source)()).resolves.toBe(1);
  });
});

describe('a field that would hide its decorator', () => {
  async function warningsFor(source: string, member?: string) {
    withField(b.Immutable, source, member);
    await flush();
    return warn.mock.calls.flat();
  }

  test.each([
    ['class A { x; }', 'x'],
    ['class A{x=1}', 'x'],
    ['class A { y = 1;x  = 2 }', 'x'],
    ['class A { m() {}x\n}', 'x'],
    ['class A { y = [1]\n  x }', 'x'],
    ['class A { m(a = "{") { /* ( */ } x; }', 'x'],
    ['class A { /* note */ x; }', 'x'],
    ['class A { $x$; }', '$x$'],
    ['class A { constructor() { define(this, "x", 1); } }', 'x'],
    ["class A{constructor(){define(this,'x')}}", 'x'],
    ['function A() { define(this,\n  "x" , 1); }', 'x'],
    ['function A() { (key = "x") in this ? 0 : 1; }', 'x'],
    ["function A(){(key='x')in this?0:1}", 'x'],
  ])('is warned of in %j', async (source, member) => {
    expect(await warningsFor(source, member)).toEqual([
      `@Immutable on A.${member} has no effect: with useDefineForClassFields, the field hides the ` +
        `decorator. Write \`declare ${member}\`, or put @WithFields on the class.`,
    ]);
  });

  test.each([
    'class A {}',
    'class A { xy; yx; static x; }',
    'class A { y = x; }',
    'class A { m() { let x; x = 1; } }',
    'class A { m(\nx = 1) {} }',
    'class A { y = [\nx\n]; }',
    'class A { y = ";x;"; /* ;x; */ }',
    'class A { constructor() { this.x = 1; define(this, "xy", 1); } }',
    'function A() { var x; x = 1; }',
  ])('is not suspected in %j', async (source) => {
    expect(await warningsFor(source)).toEqual([]);
  });
});

describe('@Deprecate on a field warns of the first write from outside, and of none before', () => {
  test.each([
    // The constructor gives it a value.
    'class { constructor() { this.x = 1; } }',
    'class{constructor(){this.x=1}}',
    'class { constructor () { this.x  = 1; } }',
    'class { constructor() { this[key] = 1; } }',
    'class { constructor() { const _this2 = this; _this2[key] = 1; } }',
    'class { constructor(a = {}, { b } = {}) { if (a) { { this.x = 1; } } } }',
    'class { constructor() { if (key) {} this.x = 1; } }',
    'class { constructor() { const f = () => {}; this.x = 1; } }',
    'class { constructor() { const f = function () {}; if (f) { this.x = 1; } } }',
    'class { constructor() { this.x = () => {}; } }',
    'class { constructor() { this.x = "text"; } }',
    'class { constructor() { this.x = /a/; } }',
    'class { m() {} constructor() { this.x = 1; } }',
    'class { m() { return { constructor() {} }; } constructor() { this.x = 1; } }',
    'class { reconstructor() {} $constructor() {} constructor() { this.x = 1; } }',
    'class { y = fn.constructor(); m() {} constructor() { this.x = 1; } }',
    'class { constructorOf() {} constructor() { this.x = 1; } }',
    'function () { this.x = 1; }',
    // It does not.
    'class {}',
    'class { m() { this.x = 1; } }',
    'class { constructor() {} m() { this.x = 1; } }',
    'class { m() { this.x = 1; } constructor() {} }',
    'class { constructor() { this.xy = 1; const x = 1; } }',
    'class { constructor() { fn.x == 1; } }',
    'class { constructor() { fn("this.x = 1"); /* this.x = 1 */ } }',
    'class { constructor() { fn(() => this.x = 1); } }',
    'class { constructor() { fn(() => (this.x = 1)); } }',
    'class{constructor(){fn(()=>this.x=1)}}',
    'class { constructor() { fn(() => { fn(); this.x = 1; }); } }',
    'class{constructor(){fn(()=>{fn();this.x=1})}}',
    'class { constructor() { fn(() => { if (key) { this.x = 1; } }); } }',
    'class { constructor() { fn(function set(a, b) { this.x = 1; }); } }',
    'function () { this.set = function () { this.x = 1; }; }',
  ])('%s', (source) => {
    const instance = new (withField(b.Deprecate('Gone.'), source))();
    expect(warn).not.toHaveBeenCalled();
    instance.x = 2;
    expect(warn.mock.calls).toEqual([['Gone.']]);
  });

  test("a subclass's constructor may give the first value, and a parent's is a use", () => {
    const Parent = withField(b.Deprecate('Gone.'), 'class {}');
    new (class extends Parent {
      x = 1;
    })();
    expect(warn).not.toHaveBeenCalled();
    class Base {
      x = 1;
    }
    class Child extends Base {
      @b.Deprecate('Gone.') declare x: number;
    }
    new Child();
    expect(warn.mock.calls).toEqual([['Gone.']]);
  });

  test('a write that the constructor could have made is a use once the instance is built', () => {
    const Class = withField(
      b.Deprecate('Gone.'),
      'class { constructor(x) { if (x) this.x = x; } }',
    );
    const instance = new ((b.WithFields as any)(Class))();
    instance.x = 1;
    expect(warn.mock.calls).toEqual([['Gone.']]);
  });

  test('a class whose source cannot be read is taken to give the first value', () => {
    const Class = withField(b.Deprecate('Gone.'), 'class { constructor() { this.x = 1; } }');
    jest.spyOn(Function.prototype, 'toString').mockReturnValue('function A() { [bytecode] }');
    new Class();
    expect(warn).not.toHaveBeenCalled();
  });
});

describe('a decorator of calls on a field', () => {
  const refusal = 'it cannot decorate a field that is given no function; put it on a method';
  const literals = ['12.5', 'true', 'false', '!0', '!1', '""', '"text"', "''", "'text'"];

  test.each([
    ...literals.map((literal) => `class { x = ${literal}; }`),
    'class{x=1}',
    'class { x = 1 \n }',
    'class { xy = fn; }',
    'class { constructor() { define(this, "x", 1); } }',
    'class { constructor() { Object.defineProperty(this, "x", { writable: true, value: 1 }); } }',
    'class extends class { x = 1; } {}',
  ])('is refused in %j', (source) => {
    expect(() => withField(b.Memoize, source)).toThrow(refusal);
  });

  test.each([
    ...literals.map((literal) => `class { x = ${literal} ? fn : fn; }`),
    'class { x = 1; m() { this.x = fn; } }',
    'class { constructor() { define(this, "x", fn); } }',
    'class { constructor() { this[key] = fn; } }',
    'class{constructor(){this[key]=fn}}',
    'class { constructor() { fn(this); } }',
    'class { constructor() { fn(this , 1); } }',
    'class extends function () {} {}',
    'function () {}',
  ])('is accepted in %j', (source) => {
    expect(() => withField(b.Memoize, source)).not.toThrow();
  });

  test.each([Symbol('x'), 'x$'])('is accepted under the name %p', (member) => {
    expect(() => withField(b.Memoize, 'class {}', member)).not.toThrow();
  });

  test('is accepted where the declared type is a function', () => {
    class A {}
    Reflect.defineMetadata('design:type', Function, A.prototype, 'x');
    expect(() => (b.Memoize as any)(A.prototype, 'x', undefined)).not.toThrow();
  });

  test.each([undefined, null])('waits for a function where a static field is %p', (nothing) => {
    class A {
      @b.Memoize static make: () => object = nothing;
    }
    expect(A.make).toBe(nothing);
    A.make = () => ({});
    expect(A.make()).toBe(A.make());
    A.make = nothing;
    expect(A.make).toBe(nothing);
  });

  describe('under Babel', () => {
    const define = (source: string) => () =>
      babelField(class {}.prototype, 'x', evaluate(source), b.Memoize);

    test.each(['function () {\n  return "a";\n}', 'function(){return!0}'])(
      'refuses %j',
      (source) => {
        expect(define(source)).toThrow(refusal);
      },
    );

    test.each(['function () { return () => { return 1; }; }', 'function () { return 1, fn; }'])(
      'accepts %j',
      (source) => expect(define(source)).not.toThrow(),
    );
  });
});

test.each([
  ['', [80]],
  ['m() { return this.constructor(); }', [80]],
  ['reconstructor() {}', [80]],
  ['constructor() { super(...arguments); }', [80]],
  ['constructor(...args) { super( ...args); }', [80]],
  ['constructor() { super(arguments.length); }', [0]],
  ['constructor () { super(arguments.length); }', [0]],
  ['constructor() { /* super(...args) */ super(arguments.length); }', [0]],
])("a container gives a child with %j its parent's dependencies or none", (body, args) => {
  const container = new b.DIContainer().provide('port', 80);
  const Parent = evaluate('class { constructor(...args) { this.args = args; } }');
  const Child = evaluate(`class extends Parent { ${body} }`, Parent);
  container.Inject('port')(Parent, undefined, 0);
  container.provideClass(Child, Child);
  expect(container.inject<any>(Child).args).toEqual(args);
});
