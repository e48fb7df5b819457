// The rows that time a container.
import assert from 'node:assert/strict';

let serial = 0;

/** Five classes, the last of which is asked for by `tokenOf(Class)`. `needs` lists each one's parameters. */
const graph = (needs, tokenOf) => () => {
  const classes = [
    class Db {},
    class Log {
      constructor(first) {
        this.first = first;
      }
    },
    class Repo {
      constructor(first) {
        this.first = first;
      }
    },
    class Service {
      constructor(first) {
        this.first = first;
      }
    },
    class Api {
      constructor(first, second, third, fourth) {
        this.first = first;
        this.second = second;
        this.third = third;
        this.fourth = fourth;
      }
    },
  ];
  const typesOf = (Class) => needs[classes.indexOf(Class)].map((index) => classes[index]);
  for (const Class of classes) {
    Reflect.defineMetadata('design:paramtypes', typesOf(Class), Class);
    // Containers compare the number of parameters with that of the types.
    Object.defineProperty(Class, 'length', { value: typesOf(Class).length });
  }
  const Root = classes.at(-1);
  const token = tokenOf(Root);
  const check = (instance, Class = Root) => {
    assert.ok(instance instanceof Class);
    typesOf(Class).forEach((Type, index) => check(Object.values(instance)[index], Type));
  };
  const providers = classes.map((Class) => [Class === Root ? token : Class, Class]);
  return { providers, token, check };
};

const shapes = {
  'a tree, by class': graph([[], [], [0], [2], [3, 1]], (Class) => Class),
  'a chain, by string': graph([[], [0], [1], [2], [3]], () => `api-${serial++}`),
  'a fan, by symbol': graph([[], [], [], [], [0, 1, 2, 3]], () => Symbol('api')),
};

// A contender gives a function that registers providers, and returns the one that resolves a token.
function bedeck({ DIContainer }) {
  const container = new DIContainer();
  return (providers, lifetime) => {
    for (const [token, Class] of providers) container.provideClass(token, Class, { lifetime });
    return (token) => container.inject(token);
  };
}

async function inversify() {
  const { Container, injectable } = await import('inversify');
  const container = new Container();
  return (providers, lifetime) => {
    for (const [token, Class] of providers) {
      injectable()(Class);
      const binding = container.bind(token).to(Class);
      if (lifetime === 'singleton') binding.inSingletonScope();
      else binding.inTransientScope();
    }
    return (token) => container.get(token);
  };
}

async function tsyringe() {
  const { container, injectable, Lifecycle } = await import('tsyringe');
  return (providers, lifetime) => {
    const lifecycle = lifetime === 'singleton' ? Lifecycle.Singleton : Lifecycle.Transient;
    for (const [token, useClass] of providers) {
      injectable()(useClass);
      container.register(token, { useClass }, { lifecycle });
    }
    return (token) => container.resolve(token);
  };
}

async function typedi() {
  const { Container } = await import('typedi');
  return (providers) => {
    for (const [id, type] of providers) Container.set({ id, type });
    return (token) => Container.get(token);
  };
}

export const containerWorks = {
  'inject, a singleton': {
    target: 0.7,
    lifetime: 'singleton',
    shapes,
    bedeck,
    peers: { inversify, tsyringe, typedi },
  },
  'inject, five transients': {
    target: 0.6,
    lifetime: 'transient',
    shapes,
    bedeck,
    peers: { inversify, tsyringe },
  },
};
