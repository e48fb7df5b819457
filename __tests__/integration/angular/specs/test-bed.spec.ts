import {
  Component,
  Directive,
  Injectable,
  provideZonelessChangeDetection,
  type Type,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { By } from '@angular/platform-browser';
import { Bind, Freeze, Memoize, WithFields } from 'bedeck';
import { Observe } from 'bedeck/observe';
import { afterEach, expect, test, vi } from 'vitest';
import { Basket } from '../src/app/basket';
import { ReviewList } from '../src/app/reviews';

afterEach(() => {
  vi.restoreAllMocks();
});

@Bind
@Component({ selector: 'probe-above', template: 'real' })
class Above {
  self() {
    return this;
  }
}

@Component({ selector: 'probe-below', template: 'real' })
@Bind
class Below {
  self() {
    return this;
  }
}

@Component({ selector: 'probe-heir', template: 'real' })
class Heir extends Above {}

const isBound = (instance: Above) => instance.self.call(undefined) === instance;

test.each<Type<Above>>([Above, Below, Heir])('overrideComponent keeps @Bind: %#', (type) => {
  TestBed.overrideComponent(type, { set: { template: 'stub' } });
  const fixture = TestBed.createComponent(type);
  fixture.detectChanges();
  expect(fixture.nativeElement.textContent).toBe('stub');
  expect(isBound(fixture.componentInstance)).toBe(true);

  TestBed.resetTestingModule();
  expect(isBound(TestBed.createComponent(type).componentInstance)).toBe(true);
});

const changes: unknown[] = [];

@WithFields
@Directive({ selector: '[probe]', inputs: ['value'] })
class Marker {
  @Observe((_path, value) => changes.push(value)) value = 'initial';
}

@Component({ imports: [Marker], template: '<p probe value="given"></p>' })
class Page {}

test('overrideDirective keeps @WithFields, before inputs are set', () => {
  TestBed.overrideDirective(Marker, { add: { host: { title: 'stub' } } });
  const fixture = TestBed.createComponent(Page);
  fixture.detectChanges();
  expect(fixture.debugElement.query(By.directive(Marker)).nativeElement.title).toBe('stub');
  expect(changes).toEqual(['given']);
});

@Freeze
@Injectable({ providedIn: 'root' })
class Frozen {
  name() {
    return 'real';
  }
}

test('a frozen service can be spied on only through its prototype', () => {
  const service = TestBed.inject(Frozen);
  expect(() => vi.spyOn(service, 'name')).toThrow(TypeError);
  vi.spyOn(Frozen.prototype, 'name').mockReturnValue('stub');
  expect(service.name()).toBe('stub');
});

test('a @Memoize getter over signals goes stale, and computed does not', () => {
  class Stale extends Basket {
    @Memoize get count() {
      return this.prices().length;
    }
  }
  const basket = new Stale();
  expect([basket.count, basket.total()]).toEqual([0, 0]);
  basket.prices.set([2, 3]);
  expect([basket.count, basket.total()]).toEqual([0, 5]);
});

test('resources share a request, which is aborted once the last has moved on', async () => {
  TestBed.configureTestingModule({ providers: [provideZonelessChangeDetection()] });
  const requests: { url: unknown; signal: AbortSignal; answer(response: Response): void }[] = [];
  vi.spyOn(globalThis, 'fetch').mockImplementation(
    (url, init) => new Promise((answer) => requests.push({ url, signal: init!.signal!, answer })),
  );
  const lists = [TestBed.createComponent(ReviewList), TestBed.createComponent(ReviewList)];
  const show = async (id: number, ...shown: typeof lists) => {
    for (const list of shown) list.componentRef.setInput('id', id);
    TestBed.tick();
    await new Promise((resolve) => setTimeout(resolve));
    return requests.map(({ url, signal }) => `${url}${signal.aborted ? ' aborted' : ''}`);
  };

  expect(await show(1, ...lists)).toEqual(['/api/reviews/1']);
  expect(await show(2, lists[0])).toEqual(['/api/reviews/1', '/api/reviews/2']);
  expect(await show(2, lists[1])).toEqual(['/api/reviews/1 aborted', '/api/reviews/2']);
  requests[1].answer(Response.json(['Gripping']));
  await lists[0].whenStable();
  TestBed.tick();
  expect(lists.map((list) => list.nativeElement.textContent)).toEqual(['Gripping', 'Gripping']);
});
