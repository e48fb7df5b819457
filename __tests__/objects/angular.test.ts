import * as b from 'bedeck';

// These classes have the statics that Angular's compiler writes. The real compiler is under
// __tests__/integration.

function service(): any {
  return class Service {
    static ɵfac = (type) => new (type || Service)();
    static ɵprov = { token: Service, factory: Service.ɵfac, providedIn: 'root' };
  };
}

function directive(key = 'ɵcmp'): any {
  class Directive {
    static ɵfac = (type) => new (type || Directive)();

    self() {
      return this;
    }
  }
  return Object.assign(Directive, { [key]: { type: Directive, features: null } });
}

const decorated = (Class, ...decorators): any => Reflect.decorate(decorators, Class);
const isBound = (instance) => instance.self.call(undefined) === instance;

describe('an Angular service', () => {
  test('is built as the decorated class by its factory and its provider', () => {
    const Service = decorated(service(), b.Freeze, b.Bind);
    expect([Service.ɵfac(), Service.ɵprov.factory()].map(Object.isFrozen)).toEqual([true, true]);
    expect(Service.ɵprov).toMatchObject({ token: Service, providedIn: 'root' });
  });

  test('shares one factory with the original, which still builds an heir', () => {
    const Original = service();
    const Service = decorated(Original, b.Freeze);
    class Heir extends Service {}
    expect(Original.ɵfac).toBe(Service.ɵfac);
    expect(Service.ɵfac(Heir)).toBeInstanceOf(Heir);
  });

  test('keeps a provider that has a factory of its own', () => {
    const Original = service();
    Original.ɵprov.factory = () => 'made';
    expect(decorated(Original, b.Freeze).ɵprov.factory()).toBe('made');
  });

  test('is left as it was by a function form', () => {
    const Service = service();
    const built = [b.freeze(Service), Service].map((Class) => Class.ɵprov.factory());
    expect(built.map(Object.isFrozen)).toEqual([true, false]);
  });
});

describe.each(['ɵcmp', 'ɵdir'])('an Angular class with %s', (key) => {
  test('keeps its identity, and its factory applies every decorator', () => {
    const Original = directive(key);
    expect(decorated(Original, b.Seal, b.Bind)).toBe(Original);
    const instance = Original.ɵfac();
    expect([isBound(instance), Object.isSealed(instance)]).toEqual([true, true]);
  });

  test('stays decorated when its factory is replaced', () => {
    const Directive = decorated(directive(key), b.Bind);
    Directive.ɵfac = () => Object.assign(new Directive(), { replaced: true });
    const instance = Directive.ɵfac();
    expect([isBound(instance), instance.replaced]).toEqual([true, true]);
  });

  test.each(['own', 'borrowed'])(
    'hands all but its lock to an heir with its %s factory',
    (kind) => {
      const Parent = decorated(directive(key), b.Seal, b.Bind);
      const Heir: any = class extends Parent {};
      Heir.ɵfac = () => (kind === 'own' ? new Heir() : Parent.ɵfac(Heir));
      for (const feature of Parent[key].features) if (feature.ngInherit) feature({ type: Heir });
      const instance = Heir.ɵfac();
      expect([isBound(instance), Object.isSealed(instance)]).toEqual([true, false]);
      expect(Parent.ɵfac()).not.toBeInstanceOf(Heir);
    },
  );
});

test('the definitions of the just-in-time compiler are not read', () => {
  const get = jest.fn();
  class Lazy {}
  for (const key of ['ɵcmp', 'ɵfac', 'ɵprov']) Object.defineProperty(Lazy, key, { get });
  decorated(Lazy, b.Bind);
  expect(get).not.toHaveBeenCalled();
});

test('a component whose factory a test has defined anew is finished when Angular marks it', () => {
  const Component = decorated(directive(), b.Bind);
  const instance = new Component();
  expect(isBound(instance)).toBe(false);
  instance.__ngContext__ = 7;
  instance.__ngContext__ = 8;
  expect([isBound(instance), { ...instance }]).toEqual([true, { __ngContext__: 8 }]);
});
