import * as b from 'bedeck';

declare function is<T>(value: T): void;

const container = new b.DIContainer();
const PORT = b.token<number>('port');
abstract class Logger { protected constructor() {} abstract log(text: string): void; }
class Swims { swim() {} }

@container.Provide(Logger, { lifetime: 'scoped' }) @b.Singleton @b.Freeze @b.Seal() @b.WithFields @b.Bind @b.Mixin(Swims)
class ConsoleLogger extends Logger {
  @container.Inject(PORT) declare port: number;
  @b.Inject declare named: string;
  @b.Inject() static declared: string;
  @b.Provide() @b.Immutable value = 1;
  constructor(@container.Inject(PORT, { optional: true }) _port: number, @b.Inject _other: Swims) { super(); }
  @b.Bind log() {}
  @b.Bind({}) other() {}
}

container.provide(PORT, 1).provideClass(Logger, ConsoleLogger).provideFactory(PORT, async () => 1);
is<number>(container.inject(PORT));
is<Logger[]>(container.injectAll(Logger));
is<Promise<string>>(container.injectAsync<string>('name'));
new (b.mixin(ConsoleLogger, [Swims]))(1, new Swims()).swim();
is<Promise<Logger[]>>(container.injectAllAsync(Logger, { timeout: 10 }));
enum Service { Clock, Format }
@b.Provide(Service.Clock) @b.Singleton(Service.Clock)
export class Clock {
  @b.Inject(Service.Format) declare format: () => string;
  @b.Provide() now() { return 0; }
  @container.Provide(Service.Format) static format() { return ''; }
}
is<Clock>(container.provideAlias('clock', Service.Clock).inject<Clock>(Service.Clock));
export async function scoped() { await using scope = container.createScope(); scope.validate(); }

// @ts-expect-error it may be undefined
is<number>(container.inject(PORT, { optional: true }));
// @ts-expect-error the value does not fit the token
container.provide(PORT, 'eighty');
// @ts-expect-error the class does not fit the token
container.provideClass(Logger, Swims);
// @ts-expect-error no parentheses
@b.Provide export class BareProvide {}
// @ts-expect-error no parentheses
@b.Mixin export class BareMixin {}
