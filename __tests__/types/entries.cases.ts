import { App, AppModule, appEvents, Route, type RouteParams, Translate } from 'bedeck/app';
import { type Blueprint, Contract, type Schemas, type StandardSchema, Validate } from 'bedeck/contract';
import { Observe, Watch } from 'bedeck/observe';
import { createTranslator } from 'bedeck/translate';

declare function is<T>(value: T): void;
declare const text: StandardSchema<string>;

@App({ delayed: (start) => start() }) @AppModule @Translate({ en_GB: {} })
export class Page {
  user = '';
  @Observe((path: string, value: number) => path + value) declare state: object;
  @Watch('settings', 'theme') onTheme(_path: string) {}
  @Route('/:id', function (allow) { allow(!!this.user); }) show(_params: RouteParams) {}
  @Validate(text) first(_text: string, _other: number) {}
  @Validate(undefined, text) second(_other: number, _text: string) {}
  // @ts-expect-error the schema does not fit the parameter
  @Validate(text) wrong(_n: number) {}
}
appEvents.on('appStarted', (page: Page) => page.user);
is<string>(createTranslator('app', ['a'], { locale: 'en' })(['a'], { b: 1 }, { count: 1 }));

interface Options { port?: number; hosts?: string[] }
class Server extends Contract<Options> {
  blueprint({ array, number, string }: Schemas): Blueprint<Options> {
    return { port: number(80), hosts: array().of(string()) };
  }
}
is<number>(new Server().configure(({ port }) => ({ port: port + 1 })).port);
// @ts-expect-error read-only
new Server().options.hosts.push('a');
