import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  Controller,
  forwardRef,
  Get,
  Inject,
  Injectable,
  type OnModuleInit,
  Param,
  Scope,
  UseGuards,
} from '@nestjs/common';
import { ApiForbiddenResponse, ApiHeader, ApiTags } from '@nestjs/swagger';
import { Bind, Freeze, Immutable, Mixin, PromiseCache, Seal, WithFields } from 'bedeck';
import { AdminGuard } from '../admin.guard.js';
import { ADMIN, serve } from './app.js';
import { classDecorators, Nothing } from './decorators.js';

function moduleFor(Above: any, Below: any, scope: Scope) {
  const built: object[] = [];
  const initialised: object[] = [];

  @Above
  @Injectable({ scope })
  @Below
  class Shelf implements OnModuleInit {
    constructor(@Inject('PREFIX') private readonly prefix: string) {}

    onModuleInit(): void {
      initialised.push(this);
    }

    @PromiseCache
    async find(id: string): Promise<string> {
      built.push(this);
      return this.prefix + id;
    }
  }

  @Above
  @ApiTags('books')
  @ApiHeader({ name: 'x-role' })
  @ApiForbiddenResponse()
  @Controller('books')
  @Below
  class Books {
    constructor(private readonly shelf: Shelf) {}

    @Get(':id')
    @UseGuards(AdminGuard)
    find(@Param('id') id: string): Promise<string> {
      built.push(this);
      return this.shelf.find(id);
    }
  }

  @Above
  @UseGuards(AdminGuard)
  @Controller('vault')
  @Below
  class Vault {
    @Get()
    find(): string {
      return 'secret';
    }
  }

  const providers = [Shelf, { provide: 'PREFIX', useValue: 'book ' }];
  return { metadata: { controllers: [Books, Vault], providers }, built, initialised };
}

for (const [name, { make, took }] of Object.entries(classDecorators)) {
  for (const position of ['above', 'below']) {
    test(`${name} works ${position} @Controller and @Injectable`, async (t) => {
      const [Above, Below] = position === 'above' ? [make(), Nothing] : [Nothing, make()];
      for (const scope of [Scope.DEFAULT, Scope.REQUEST]) {
        const { metadata, built, initialised } = moduleFor(Above, Below, scope);
        const { get, swagger } = await serve(t, metadata);

        assert.equal((await get('/books/1', ADMIN)).body, 'book 1');
        assert.equal((await get('/books/1')).status, 403);
        assert.equal((await get('/vault', ADMIN)).body, 'secret');
        assert.equal((await get('/vault')).status, 403);
        assert.deepEqual(
          built.map((instance) => [instance.constructor.name, took(instance)]),
          [
            ['Books', true],
            ['Shelf', true],
          ],
        );

        // The scope survives too: a singleton answers from its cache, and a new instance cannot.
        await get('/books/1', ADMIN);
        assert.equal(new Set(built).size, scope === Scope.REQUEST ? 4 : 2);
        assert.equal(initialised.length, scope === Scope.REQUEST ? 0 : 1);

        const undecorated = await serve(t, moduleFor(Nothing, Nothing, scope).metadata);
        assert.deepEqual(Object.keys(swagger().paths), ['/books/{id}', '/vault']);
        assert.deepEqual(swagger(), undecorated.swagger());
      }
    });
  }
}

test('@Mixin brings a route with its guard and parameters', async (t) => {
  class Echo {
    @Get(':word')
    @UseGuards(AdminGuard)
    echo(@Param('word') word: string): string {
      return word;
    }
  }

  @Controller('mixed')
  @Mixin(Echo)
  class Mixed {}

  const { get } = await serve(t, { controllers: [Mixed] });
  assert.equal((await get('/mixed/hello', ADMIN)).body, 'hello');
  assert.equal((await get('/mixed/hello')).status, 403);
});

test('@WithFields makes a plain decorated field work in a provider', async (t) => {
  @Injectable()
  @WithFields
  class Settings {
    @Immutable hosts = ['a'];
  }

  const { app } = await serve(t, { providers: [Settings] });
  assert.deepEqual(app.get(Settings).hosts, ['a']);
  assert.ok(Object.isFrozen(app.get(Settings).hosts));
});

test('Nest can inject a property under @Seal, but not under @Freeze', async (t) => {
  const start = async (Lock: any) => {
    @Injectable()
    @Lock
    class Shelf {
      @Inject('PREFIX') prefix!: string;
    }
    const { app } = await serve(t, { providers: [Shelf, { provide: 'PREFIX', useValue: 'b' }] });
    return app.get(Shelf).prefix;
  };
  assert.equal(await start(Seal), 'b');
  await assert.rejects(start(Freeze), /read only property 'prefix'/);
});

test("forwardRef's copy of a provider keeps its cache, but is neither bound nor locked", async (t) => {
  @Bind
  @Freeze
  @Injectable()
  class Hen {
    constructor(@Inject(forwardRef(() => Egg)) readonly egg: object) {}

    @PromiseCache
    async lay(): Promise<object> {
      return {};
    }
  }

  @Injectable()
  class Egg {
    constructor(@Inject(forwardRef(() => Hen)) readonly hen: object) {}
  }

  const hen = (await serve(t, { providers: [Hen, Egg] })).app.get(Hen);
  assert.equal(await hen.lay(), await hen.lay());
  assert.equal(hen.lay, Hen.prototype.lay);
  assert.ok(Object.isExtensible(hen));
});

test('@Bind on a controller binds its handlers', async (t) => {
  @Bind
  @Controller()
  class Greeter {
    greeting = 'hello';

    @Get('greet')
    greet(): string {
      return this.greeting;
    }
  }

  const { app, get } = await serve(t, { controllers: [Greeter] });
  const { greet } = app.get(Greeter);
  assert.equal(greet(), 'hello');
  assert.equal((await get('/greet')).body, 'hello');
});

function bindError(Above: any, Below: any): Error {
  try {
    class Users {
      @Above
      @Get()
      @Below
      list(): void {}
    }
    assert.fail(`${Users.name} was defined`);
  } catch (error) {
    assert.ok(error instanceof TypeError, error as Error);
    return error;
  }
}

const guide = readFileSync('guide.md', 'utf8');

test('@Bind above @Get fails at definition, as the guide shows', () => {
  const error = bindError(Bind, Nothing);
  assert.match(error.message, /Users\.list.*put @Bind on the class/);
  assert.ok(guide.includes(`\n${error}\n`), String(error));
});

test('@Bind below @Get fails at definition, as the guide shows', () => {
  const error = bindError(Nothing, Bind);
  const top = error.stack!.replace(/ \(.*/s, '');
  assert.match(top, /Reflect\.defineMetadata$/);
  assert.ok(guide.includes(`\n${top} (`), top);
});
