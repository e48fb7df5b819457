import * as b from 'bedeck';

export const written: b.Decorator = (target, member, descriptor) => [target, member, descriptor.value];
export const own: b.AsyncDecorator[] = [b.Retry(), b.Mutex(), b.Memoize(5), b.Before(() => {})];
export const methods: MethodDecorator[] = [b.Retry(), b.Retry, b.Before(() => {}), b.Deprecate(), b.compose(b.Once), written];
export const fields: PropertyDecorator[] = [b.Immutable, b.Immutable(), b.Inject('a'), b.Provide(), b.Debounce(5)];
export const classes: ClassDecorator[] = [b.Deprecate(), b.Assign.a(1), b.compose(b.Freeze)];

b.Memoize({}, 'm', {} as PropertyDescriptor);
b.Retry()({}, 'm', {} as PropertyDescriptor);

// Presets that a setting turns off.
declare const enabled: boolean;
const nothing: MethodDecorator = () => {};
const MaybeCached = () => (enabled ? b.PromiseCache({ ttl: 1 }) : nothing);
export class Optional {
  @MaybeCached() @(enabled ? b.Retry(3) : nothing) async find(id: number) { return id; }
}
export const listed = (own: b.AsyncDecorator) => [b.Retry(), b.Timeout(1)].push(own);
export const stub: ReturnType<typeof b.Retry> = (_target: any, _member: any, descriptor: any) => descriptor;

const Logged = b.createDecorator('Logged', (method) => method);
export const passesOn: MethodDecorator = (target, member, descriptor) => {
  b.Once(target, member, descriptor);
  b.Promised(target, member, descriptor);
  Logged(target, member, descriptor);
};

// Options that say nothing of the result.
declare const findUser: (id: number) => Promise<{ name: string }>;
declare const cacheOptions: b.PromiseCacheOptions<unknown, [number]>;
declare const debounceOptions: b.DebounceOptions<unknown, [number]>;
declare const onceOptions: b.PromiseOnceOptions;
b.promiseCache(findUser, cacheOptions);
b.debounce(findUser, 5, debounceOptions);
b.promiseOnce(findUser, onceOptions);
