import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  type CallHandler,
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Injectable,
  type NestInterceptor,
  Param,
  ParseIntPipe,
  Query,
  SetMetadata,
  type Type,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import * as bedeck from 'bedeck';
import * as rxjsEntry from 'bedeck/rxjs';
import { map } from 'rxjs';
import { ADMIN, serve } from './app.js';
import {
  classDecorators,
  methodDecorators,
  type MethodRow,
  Nothing,
  others,
  passOn,
  resultFor,
} from './decorators.js';

/** Like most role guards, it admits everyone to a route that names no role. */
@Injectable()
class RoleGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const role = this.reflector.get('role', context.getHandler());
    return !role || context.switchToHttp().getRequest().headers['x-role'] === role;
  }
}

class Envelope implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(map((data) => ({ handler: context.getHandler().name, data })));
  }
}

const NEST: Record<string, MethodDecorator> = {
  Get: Get(':shelf'),
  UseGuards: UseGuards(RoleGuard),
  SetMetadata: SetMetadata('role', 'admin'),
  UseInterceptors: UseInterceptors(Envelope),
  // tsc always applies these first, but a composed decorator can apply them later.
  parameters: (target, member) => {
    Query('id')(target, member, 0);
    Param('shelf', ParseIntPipe)(target, member, 1);
  },
};

/** A position is the set of Nest's decorators beneath ours; the rest stand above. */
const POSITIONS = Object.keys(NEST).reduce<string[][]>(
  (sets, name) => sets.flatMap((set) => [set, [...set, name]]),
  [[]],
);

const pathOf = (beneath: string[]) => ['above', ...beneath].join('-');
const urlOf = (beneath: string[]) => `/${pathOf(beneath)}/7?id=a&id=b`;

/** Applies Nest's decorators of those names, as if they were written one above the other. */
function Nest(names: string[]): MethodDecorator {
  return (target, member, descriptor) =>
    names.reduceRight(
      (current, name) => NEST[name](target, member, current) ?? current,
      descriptor,
    );
}

@Injectable()
class Runs {
  count = 0;
}

function controllerFor(row: MethodRow, beneath: string[]): Type {
  const above = Object.keys(NEST).filter((name) => !beneath.includes(name));
  const Ours = row.make();

  @Controller(pathOf(beneath))
  class Books {
    constructor(private readonly runs: Runs) {}

    @ApiOkResponse({ type: [String] })
    @Nest(above)
    @Ours
    @Nest(beneath)
    @ApiOperation({ summary: 'Finds books' })
    find(ids: string[], shelf: number, ...rest: unknown[]): Promise<string[]> {
      this.runs.count++;
      // The addition shows that the pipe made a number.
      const books = ids.map((id) => `${id}${shelf + 1}`);
      return resultFor(row, books, rest);
    }
  }
  return Books;
}

const moduleFor = (row: MethodRow) => ({
  controllers: POSITIONS.map((beneath) => controllerFor(row, beneath)),
  providers: [Runs],
});

test('the tables list every decorator', () => {
  const listed = [...Object.keys({ ...methodDecorators, ...classDecorators }), ...others];
  const exported = Object.keys({ ...bedeck, ...rxjsEntry }).filter(
    (name) => /^[A-Z]/.test(name) && !name.endsWith('Error'),
  );
  assert.deepEqual(exported.sort(), listed.filter((name) => /^[A-Z]/.test(name)).sort());
});

test('the matrix notices a wrapper that copies no metadata', async (t) => {
  const Plain: MethodDecorator = (_target, _member, descriptor: PropertyDescriptor) => {
    descriptor.value = passOn(descriptor.value);
  };
  const { get } = await serve(t, moduleFor({ make: () => Plain }));
  assert.equal((await get(urlOf([]))).status, 403);
  assert.equal((await get(urlOf(['Get']))).status, 404);
  assert.equal((await get(urlOf(['UseGuards']))).status, 200);
  assert.equal((await get(urlOf(['SetMetadata']))).status, 200);
  assert.deepEqual((await get(urlOf(['UseInterceptors']), ADMIN)).body, ['a8', 'b8']);
});

test('method decorators', async (t) => {
  const undecorated = (await serve(t, moduleFor({ make: () => Nothing }))).swagger();
  const operations = Object.values(undecorated.paths).map(({ get }) => get!);
  assert.equal(operations.length, 32);
  for (const { summary, parameters, responses } of operations) {
    assert.equal(summary, 'Finds books');
    assert.equal(parameters?.length, 2);
    assert.ok('content' in responses[200]!);
  }

  for (const [name, row] of Object.entries(methodDecorators)) {
    await t.test(`${name} keeps route, guard and Swagger in every position`, async (t) => {
      const metadata = moduleFor(row);
      const { app, get, swagger } = await serve(t, metadata);
      for (const Books of metadata.controllers) {
        assert.ok(bedeck.readDecorators(Books.prototype, 'find').length > 0);
      }
      const each = async (headers: Record<string, string>) =>
        Object.fromEntries(
          await Promise.all(
            POSITIONS.map(async (beneath) => {
              const { status, body } = await get(urlOf(beneath), headers);
              return [pathOf(beneath), status === 200 ? body : status];
            }),
          ),
        );
      const always = (answer: unknown) =>
        Object.fromEntries(POSITIONS.map((beneath) => [pathOf(beneath), answer]));

      assert.deepEqual(await each(ADMIN), always({ handler: 'find', data: ['a8', 'b8'] }));
      // The refusals come second, when a cache has an answer that it could leak.
      assert.deepEqual(await each({}), always(403));
      assert.equal(app.get(Runs).count, POSITIONS.length);
      assert.deepEqual(swagger(), undecorated);
    });
  }
});

test('Nest calls the wrapper, above and below the route', async (t) => {
  @Controller()
  class Counter {
    count = 0;

    @bedeck.Memoize
    @Get('above/:id')
    above(@Param('id') _id: string): number {
      return ++this.count;
    }

    @Get('below/:id')
    @bedeck.Memoize
    below(@Param('id') _id: string): number {
      return ++this.count;
    }
  }

  const { get } = await serve(t, { controllers: [Counter] });
  const counts = [];
  for (const path of ['above/a', 'above/a', 'above/b', 'below/a', 'below/a', 'below/b']) {
    counts.push(Number((await get(`/${path}`)).body));
  }
  assert.deepEqual(counts, [1, 1, 2, 3, 3, 4]);
});
