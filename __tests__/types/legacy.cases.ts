import * as b from 'bedeck';

export const written: b.Decorator = (target, member, descriptor) => [target, member, descriptor.value];
export const own: b.AsyncDecorator[] = [b.Retry(), b.Mutex(), b.Memoize(5), b.Before(() => {})];
export const methods: MethodDecorator[] = [b.Retry(), b.Retry, b.Before(() => {}), b.Deprecate(), b.compose(b.Once), written];
export const fields: PropertyDecorator[] = [b.Immutable, b.Immutable(), b.Inject('a'), b.Provide(), b.Debounce(5)];
export const classes: ClassDecorator[] = [b.Deprecate(), b.Assign.a(1), b.compose(b.Freeze)];

b.Memoize({}, 'm', {} as PropertyDescriptor);
b.Retry()({}, 'm', {} as PropertyDescriptor);
