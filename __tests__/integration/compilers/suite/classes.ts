import assert from 'node:assert/strict';
import { Bind, Deprecate, Freeze, Memoize, Mixin, Seal } from 'bedeck';
import { takeWarnings, test } from './support.js';

@Freeze
export class Point {
  static dimensions = 2;
  static origin() {
    return new this(0);
  }
  static mirrored(point: Point) {
    return new Point(-point.x);
  }

  x: number;
  constructor(x: number) {
    this.x = x;
  }
  @Memoize pair() {
    return [this.x, this.x];
  }
}

test('@Freeze freezes instances, and keeps statics, caches and instanceof', () => {
  const point = new Point(1);
  assert.ok(Object.isFrozen(point));
  assert.ok(Object.isFrozen(Point.origin()));
  assert.equal(point.pair(), point.pair());
  assert.equal(Point.dimensions, 2);
  assert.ok(Point.mirrored(point) instanceof Point);
});

test('a subclass of a frozen class sets its own fields', () => {
  class Labelled extends Point {
    label = 'a';
  }
  assert.deepEqual({ ...new Labelled(1) }, { x: 1, label: 'a' });
});

test('@Seal allows assignments but no new properties', () => {
  @Seal()
  class Box {
    size = 1;
  }
  const box = new Box();
  assert.deepEqual([Reflect.set(box, 'size', 2), Reflect.set(box, 'other', 2)], [true, false]);
});

test('@Bind binds a method, above or beneath a cache, and a static one', () => {
  class Button {
    static kind = 'button';
    clicks = 0;
    @Bind @Memoize above() {
      return ++this.clicks;
    }
    @Memoize @Bind beneath() {
      return ++this.clicks;
    }
    @Bind static describe() {
      return this.kind;
    }
  }
  const button = new Button();
  const { above, beneath } = button;
  const { describe } = Button;
  assert.deepEqual([above(), above(), beneath(), beneath(), describe()], [1, 1, 2, 2, 'button']);
  assert.equal(button.above, above);
});

test('@Bind on a class binds what @Mixin copied too', () => {
  class Swimmer {
    swim(this: { sound: string }) {
      return `splash, ${this.sound}`;
    }
  }
  @Bind
  @Mixin(Swimmer)
  class Duck {
    sound = 'quack';
    speak() {
      return this.sound;
    }
  }
  const { speak, swim } = new Duck() as Duck & { swim(): string };
  assert.deepEqual([speak(), swim()], ['quack', 'splash, quack']);
});

test('@Deprecate on a class warns at its first construction', async () => {
  @Deprecate
  class Old {}
  assert.deepEqual(await takeWarnings(), []);
  assert.notEqual(new Old(), new Old());
  assert.deepEqual(await takeWarnings(), [`${Old.name} is deprecated.`]);
});
