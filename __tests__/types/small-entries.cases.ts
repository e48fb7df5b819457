import { DIContainer, readMeta } from 'bedeck';
import { navigate } from 'bedeck/app';
import { createTranslator, type MessageOptions, type Translator } from 'bedeck/translate';

declare function is<T>(value: T): void;
declare const anything: any;
class Users { list() {} }

// @ts-expect-error unknown
new DIContainer().inject('port').toFixed();
// @ts-expect-error unknown
is<unknown>(readMeta(new Users().list, 'role').length);
is<boolean>(readMeta<boolean>(new Users().list, 'isPublic'));
is<string>(readMeta<string>(Users, 'table'));
is<string>(readMeta<{ role: string }>(Users, 'list').role);
is<unknown[]>([readMeta(Users, 'list').role, readMeta(new Users(), 'list').role, readMeta(anything, 'list').role]);
is<unknown>(readMeta(new Users().list).role);

['/a'].forEach(navigate);
navigate('/a', { replace: true });

const msg = createTranslator('app', 'locales', { keySeparator: false });
declare const options: MessageOptions;
is<string[]>([msg('a', {}, options), msg('a', {}, anything), msg('a', {}, { returnObjects: false })]);
is<(...args: Parameters<Translator>) => string>((...args) => msg(...args));
is<string>(msg('a') as ReturnType<Translator>);
is<unknown>(msg('a', null, { returnObjects: true }));
// @ts-expect-error it may be a list or a group
is<string>(msg('a', null, { returnObjects: true }));
