import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createTranslator } from 'bedeck/translate';

const root = mkdtempSync(join(tmpdir(), 'bedeck-translate-'));
afterAll(() => rmSync(root, { recursive: true }));
// Many of these folders lack one of the two namespaces, which is warned of.
beforeEach(() => void jest.spyOn(console, 'warn').mockImplementation());

function resources(files: Record<string, string | Buffer>) {
  const path = mkdtempSync(join(root, 'resources-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

const path = resources({
  'en/app.yaml': `
hello: "Hello, {{name}}!"
pair: "{{a}} and {{b}}: $t(menu.open)"
raw: "{{- a}} {{user.name}} {{n, number}}"
menu: { open: Open, close: Close }
item: one item
item_plural: "{{count}} items"
cat_one: one cat
cat_other: "{{count}} cats"
basket: 'with $t(item, {"count": {{n}} })'
friend: friend
friend_female: girlfriend
friend_female_plural: girlfriends
colour: color
answer: no
version: 1.10`,
  'en/errors.yml': 'missing: Not found',
  'en-GB/app.yaml': 'colour: colour\nhello:',
  'de/app.yaml': 'colour: Farbe\nnested: $t(colour)',
  'pt_BR/app.yaml': 'colour: cor',
  'ru/app.yaml': 'item: один\nitem_plural: много',
  'fr/app.yaml': 'a: [',
});
const create = (options = {}, paths: any = path) =>
  createTranslator(['app', 'errors'], paths, { locale: 'en', ...options });

test('keys, parameters, nesting, context and both spellings of plurals', () => {
  const msg = create();
  expect([
    msg('hello', { name: '<Ann>' }),
    msg('errors:missing'),
    msg(['none', 'menu.close']),
    msg('none'),
  ]).toEqual(['Hello, <Ann>!', 'Not found', 'Close', 'none']);
  expect([1, 2].flatMap((count) => [msg('item', {}, { count }), msg('cat', { count })])).toEqual([
    'one item',
    'one cat',
    '2 items',
    '2 cats',
  ]);
  expect([1, 2, 5].map((count) => msg('item', null, { count, locale: 'ru' }))).toEqual([
    'один',
    'много',
    'много',
  ]);
  expect([1, 2].map((count) => msg('friend', {}, { context: 'female', count }))).toEqual([
    'girlfriend',
    'girlfriends',
  ]);
  expect([msg('basket', { n: 3 }), msg('answer'), msg('version')]).toEqual([
    'with 3 items',
    'no',
    '1.10',
  ]);
  expect(
    msg('none', { a: 'x!' }, { defaultValue: '{{a}}', postProcess: (text) => text.toUpperCase() }),
  ).toBe('X!');
});

test.each(['{{b}}', '$t(colour)', '$& $1', '", "lng": "de', '\ufdd036\ufdd1'])(
  'the parameter %s stays text',
  (text) => {
    const msg = create();
    expect(msg('pair', { a: text, b: [text], lng: 'de', ns: 'errors' })).toBe(
      `${text} and ${text}: Open`,
    );
    expect(msg('raw', { a: { toString: () => text }, user: { name: text }, n: 1000 })).toBe(
      `${text} ${text} 1,000`,
    );
  },
);

test('parameters are escaped for HTML on request', () => {
  const options = { interpolation: { escapeValue: true } };
  expect(create()('hello', { name: `<a href="'">` }, options)).toBe(
    'Hello, &lt;a href=&quot;&#39;&quot;&gt;!',
  );
});

test('a later path overrides an earlier one, key by key', () => {
  const later = resources({
    'en/app.yml': 'menu: { open: Launch }\ncat: a cat\ncat_plural: kittens',
  });
  const msg = create({}, [path, later]);
  expect([
    msg('menu.open'),
    msg('menu.close'),
    msg('cat', { count: 1 }),
    msg('cat', { count: 2 }),
  ]).toEqual(['Launch', 'Close', 'a cat', 'kittens']);
});

test.each([
  [{ locale: 'en_gb' }, 'colour'],
  [{ locale: 'en-GB', lookupType: 'languageOnly' }, 'color'],
  [{ locale: 'de-AT' }, 'Farbe'],
  [{ locale: 'de-AT', lookupType: 'currentOnly' }, 'color'],
  [{ locale: 'ja', fallbackLocale: ['it', 'pt-BR', 'en'] }, 'cor'],
])('%j finds %s', (options, expected) => expect(create(options)('colour')).toBe(expected));

test('the locale changes, or stays if its files are broken; an empty message falls back', async () => {
  const msg = create({ locale: 'en-GB' });
  expect([msg('hello', { name: 'A' }), msg('nested', {}, { locale: 'de' }), msg.locale]).toEqual([
    'Hello, A!',
    'Farbe',
    'en-GB',
  ]);
  await msg.changeLocale('de_DE');
  await expect(msg.changeLocale('fr')).rejects.toThrow(/Cannot read .*fr.app\.yaml: .*line 1/);
  expect([msg.locale, msg('colour')]).toEqual(['de-DE', 'Farbe']);
});

test.each([
  [['--locale', 'it'], { LANGUAGE: 'es' }, 'it'],
  [['--locale=pt_BR'], {}, 'pt-BR'],
  [['--', '--locale', 'it'], { LANGUAGE: 'es:en', LANG: 'de' }, 'es'],
  [['--locale'], { LANGUAGE: '', LANG: 'de_DE.UTF-8' }, 'de-DE'],
  [[], { LANG: 'de_DE.ISO-8859-15@euro' }, 'de-DE'],
  [[], { LANG: 'EN-us' }, 'en-US'],
  [
    ['--locale=../x'],
    { LANGUAGE: 'POSIX', LANG: 'C.UTF-8' },
    new Intl.DateTimeFormat().resolvedOptions().locale,
  ],
])('%j with %j is detected as %s', (words, env, expected) => {
  jest.replaceProperty(process, 'argv', ['node', 'app', ...words]);
  jest.replaceProperty(process, 'env', env);
  expect([create({ locale: undefined }).locale, create().locale]).toEqual([expected, 'en']);
  expect(create({ locale: undefined, autoDetect: false, fallbackLocale: 'de' }).locale).toBe('de');
});

test('a locale or namespace never reaches outside the resource paths', () => {
  writeFileSync(join(root, 'app.yaml'), 'colour: outside');
  expect(() => create({ locale: '..' })).toThrow('".." is no locale');
  expect(() => create()('colour', {}, { locale: 'en/../..' })).toThrow(RangeError);
  expect(() => createTranslator('../../app', path)).toThrow('namespaces must be');
  expect(create()('../../app:colour')).toBe('colour');
  expect(() => create({}, join(root, 'none'))).toThrow('must be a folder');
});

describe.each([
  ['yaml', 'text: |-\n  Grüße\n  日本\n'],
  ['json', '{\n"text": "Grüße\\n日本"\n}'],
  ['js', 'module.exports = {\ntext: `Grüße\n日本` };'],
])('a %s file', (resourceFormat, clean) => {
  const read = (content) =>
    create({ resourceFormat }, resources({ [`en/app.${resourceFormat}`]: content }))('text');

  test.each([
    ['as it is', clean],
    ['with a byte-order mark', `\ufeff${clean}`],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['in UTF-16LE', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['in UTF-16BE', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['in unmarked UTF-16', Buffer.from(clean, 'utf16le')],
  ])('reads %s', (_, content) => expect(read(content)).toBe('Grüße\n日本'));

  test.each(['', '\ufeff\r\n'])('may be empty', (content) => expect(read(content)).toBe('text'));

  test.each([
    [Buffer.from(clean, 'latin1'), 'line 2 is not UTF-8, and may be in a legacy code page'],
    [Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]), 'not in UTF-8 or UTF-16'],
    [' '.repeat(5 * 2 ** 20 + 1), 'larger than 5 MB'],
    [resourceFormat === 'js' ? 'module.exports = [];' : '[1]', 'must map keys to messages'],
    ['{ "a": ', ''],
  ])('names file and cause (%#)', (content, cause) => {
    expect(() => read(content)).toThrow(
      new RegExp(`Cannot read .*app\\.${resourceFormat}: .*${cause}`),
    );
  });
});

test('an unquoted placeholder, which YAML reads as a map, is explained', () => {
  expect(() => create({}, resources({ 'en/app.yaml': 'a: {{name}}' }))).toThrow(
    'put quotes around',
  );
});

test('backup folders, groups of keys, counts as text and nested escaping', () => {
  const extra = resources({
    'en.bak/app.yaml': 'colour: old',
    'en/app.yaml': `outer: '$t(hello, {"name": "{{who}}"})'`,
  });
  const msg = create({ locale: 'ja', fallbackLocale: 'en-US' }, [path, extra]);
  expect([msg('colour'), msg('menu'), msg('item', { count: '2' })]).toEqual([
    'color',
    'menu',
    '2 items',
  ]);
  expect(msg('outer', { who: '<b>' }, { interpolation: { escapeValue: true } })).toBe(
    'Hello, &lt;b&gt;!',
  );
});

describe('sparse resources', () => {
  test('a YAML file of comments has no messages', () => {
    const folder = resources({ 'en/app.yaml': 'a: text', 'de/app.yaml': '# To be translated' });
    expect(create({ locale: 'de' }, folder)('a')).toBe('text');
  });

  test('an empty plural leaves the earlier one, and a plural alone the singular', () => {
    const later = resources({ 'en/app.yaml': 'item_plural:\ncat_plural: kittens' });
    const msg = create({}, [path, later]);
    expect([msg('item', { count: 2 }), msg('cat', { count: 1 }), msg('cat', { count: 2 })]).toEqual(
      ['2 items', 'one cat', 'kittens'],
    );
  });

  test('a folder named like a file is refused', () => {
    const folder = resources({ 'en/app.yaml/inner.yaml': 'a: b' });
    expect(() => create({}, folder)('a')).toThrow('it is not a file');
  });

  test('a compiled ES module gives its default export', () => {
    const folder = resources({
      'en/app.js': 'exports.__esModule = true; exports.default = { a: "text" };',
    });
    expect(create({ resourceFormat: 'js' }, folder)('a')).toBe('text');
  });

  test('UTF-16BE is recognised without a byte-order mark', () => {
    const folder = resources({ 'en/app.yaml': Buffer.from('a: é', 'utf16le').swap16() });
    expect(create({}, folder)('a')).toBe('é');
  });
});
