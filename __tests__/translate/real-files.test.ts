import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createTranslator } from 'bedeck/translate';

const root = mkdtempSync(join(tmpdir(), 'bedeck-translate-'));
afterAll(() => rmSync(root, { recursive: true }));

let warnings: string[];
beforeEach(() => {
  warnings = [];
  jest.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
});

function create(files: Record<string, string>, options = {}, namespaces = ['app']) {
  const path = mkdtempSync(join(root, 'resources-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return createTranslator(namespaces, path, { locale: 'en', ...options });
}

const english = (text: string, options = {}) => create({ 'en/app.yaml': text }, options);

describe('keys', () => {
  const keys = ['Action:', ':)', 'app:', 'a:b', '12:30', 'https://example.com', 'Note: {{n}}'];

  test.each(keys)('%s gives its message, or else itself', (key) => {
    expect(english(`${JSON.stringify(key)}: found`)(key)).toBe('found');
    expect(warnings).toEqual([]);
    if (key !== 'a:b')
      expect(english('other: text')(key, { n: 1 })).toBe(key.replace('{{n}}', '1'));
  });

  test('a key with a colon may be in a namespace or a group, and nest others', () => {
    const files = {
      'en/app.yaml': 'form: { "Name:": $t(ui:ok) }',
      'en/ui.yaml': 'ok: OK\n"To:": An',
    };
    const msg = create(files, {}, ['app', 'ui']);
    expect([msg('form.Name:'), msg('ui:To:'), msg(['None:', 'ui:ok'])]).toEqual(['OK', 'An', 'OK']);
  });

  test('separators are set for a message or for a translator', () => {
    const text = 'a: { b: nested }\n"a.b": flat\n"app:a": colon';
    const cases: [string, object, string][] = [
      ['a.b', { keySeparator: false }, 'flat'],
      ['a/b', { keySeparator: '/' }, 'nested'],
      ['app:a', { nsSeparator: false }, 'colon'],
      ['app::a.b', { nsSeparator: '::' }, 'nested'],
    ];
    for (const [key, options, expected] of cases) {
      expect([english(text)(key, {}, options), english(text, options)(key)]).toEqual([
        expected,
        expected,
      ]);
    }
  });

  test('returnObjects gives lists and groups, finished and with fallbacks', () => {
    const files = {
      'en/app.yaml': 'menu: { open: Open, close: Close }\ndays: [Mon, "{{day}}"]\nweek: $t(days)',
      'de/app.yaml': 'menu: { open: "{{day}} auf", close: "" }',
    };
    const msg = create(files, { locale: 'de' });
    const options = { returnObjects: true, postProcess: (text: string) => `<${text}>` };
    expect(['menu', 'days', 'week'].map((key) => msg(key, { day: 'Di!' }, options))).toEqual([
      { open: '<Di! auf>', close: '<Close>' },
      ['<Mon>', '<Di!>'],
      ['<Mon>', '<Di!>'],
    ]);
  });
});

describe('plurals', () => {
  const en = { 'en/app.yaml': 'f: file\nf_plural: files' };
  const numbered = (forms: number) =>
    Array.from({ length: forms }, (_, form) => `f_${form}: "${form}"`).join('\n');

  test.each([
    ['pl', 3, { 1: '0', 2: '1', 5: '2', 22: '1', 0: '2' }],
    ['ru', 3, { 21: '0', 3: '1', 11: '2' }],
    ['cs', 3, { 1: '0', 4: '1', 5: '2' }],
    ['sl', 4, { 5: '0', 1: '1', 2: '2', 3: '3' }],
    ['ar', 6, { 0: '0', 1: '1', 2: '2', 3: '3', 11: '4', 100: '5' }],
    ['fa', 1, { 1: '0', 2: '0' }],
    ['ja', 1, { 1: '0', 2: '0' }],
    ['pl', 4, { 1: 'file', 5: 'files' }],
    ['de', 2, { 1: 'file', 5: 'files' }],
  ])('%s with %d numbered keys gives %j', (locale, forms, expected) => {
    const msg = create({ ...en, [`${locale}/app.yaml`]: numbered(forms) }, { locale });
    const counts = Object.keys(expected);
    expect(counts.map((count) => msg('f', { count: +count }))).toEqual(Object.values(expected));
    expect(msg('f_0')).toBe('0');
  });

  test.each(['f_plural:', 'f_plural: ""', 'f_plural: ~', 'f_other:'])('%s falls back', (form) => {
    const msg = create({ ...en, 'de/app.yaml': `f: Datei\n${form}` }, { locale: 'de' });
    expect([msg('f'), msg('f', { count: 1 }), msg('f', { count: 2 })]).toEqual([
      'Datei',
      'Datei',
      'files',
    ]);
  });
});

describe('folders', () => {
  const folders = (...names: string[]) =>
    Object.fromEntries(['en', ...names].map((name) => [`${name}/app.yaml`, `a: ${name}`]));

  test.each([
    ['zh_CN', ['zh', 'zh-Hans', 'zh-Hant'], 'zh-Hans'],
    ['zh_TW.UTF-8', ['zh', 'zh-Hans', 'zh-Hant'], 'zh-Hant'],
    ['zh-Hant', ['zh', 'zh-CN', 'zh-TW'], 'zh-TW'],
    ['zh-Hans-CN', ['zh', 'zh_CN'], 'zh_CN'],
    ['sr_RS@latin', ['sr', 'sr-RS', 'sr-Latn'], 'sr-Latn'],
    ['sr-Latn', ['sr', 'sr@latin'], 'sr@latin'],
    ['sr_RS', ['sr', 'sr@latin'], 'sr'],
    ['ca', ['ca', 'ca@valencia'], 'ca'],
    ['zh-YUE', ['zh', 'zh-YUE'], 'zh-YUE'],
    ['zh', ['zh-YUE'], 'en'],
    ['iw', ['he', 'iw'], 'iw'],
  ])('%s among %j reads %s', (locale, names, expected) => {
    expect(create(folders(...names), { locale })('a')).toBe(expected);
  });

  test('of two spellings, the one asked for wins and the other fills in', () => {
    const files = { ...folders('pt_BR'), 'pt-BR/app.yaml': 'a: pt-BR\nb_one: um\nb_other: muitos' };
    const msg = create(files);
    expect(['pt_BR', 'pt-BR', 'pt_BR.UTF-8'].map((locale) => msg('a', {}, { locale }))).toEqual([
      'pt_BR',
      'pt-BR',
      'pt_BR',
    ]);
    expect(msg('b', { count: 0 }, { locale: 'pt_BR' })).toBe('um');
  });

  test("a file's ending may be in capitals", () => {
    expect([create({ 'en/app.YAML': 'a: text' })('a'), warnings]).toEqual(['text', []]);
  });

  test.each([
    [{ 'en/app.json': '{}' }, /en.app\.json is not read.*app\.yaml or app\.yml.*resourceFormat/],
    [{ 'en/App.yaml': '' }, /App\.yaml is not read/],
    [{ 'en/app.yaml': '', 'de/app.json': '{}' }, /de.app\.json is not read/],
    [{ 'en/ap.yaml': '' }, /no app\.yaml or app\.yml for de.* en.* in .*resources-/],
    [{ 'app.yaml': '' }, /no app\.yaml or app\.yml/],
  ])('%j is warned of, once', async (files, warning) => {
    await create(files, { locale: 'de' }).changeLocale('de');
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('a mistyped namespace in a key is warned of, once', () => {
    const msg = english('a: text');
    ['ap:a', 'ap:b'].forEach((key) => msg(key));
    expect(warnings).toEqual([expect.stringContaining('"ap", but there is only app')]);
  });
});

describe('YAML', () => {
  test.each(['[Draft]', '[a, b]', '{name}', '!Hola amigo', '!Hola', 'Null', '~ish'])(
    'the message %s is read as it is written',
    (text) => expect(english(`a: ${text}`)('a')).toBe(text),
  );

  test.each([
    ['~', 'fallback'],
    ['null', 'fallback'],
    ['"~"', '~'],
    ["! 'text'", 'text'],
    ['!!str null', 'null'],
  ])('%s gives %s', (text, expected) => {
    const files = { 'en/app.yaml': 'a: fallback', 'de/app.yaml': `a: ${text}` };
    expect(create(files, { locale: 'de' })('a')).toBe(expected);
  });

  test('a list in brackets still has items', () => expect(english('a: [x, y]')('a.1')).toBe('y'));

  test('anchors are used any number of times, and merged', () => {
    const uses = Array.from({ length: 2000 }, (_, n) => `k${n}: *brand`).join('\n');
    const groups = 'base: &base { a: one, b: two }\nown: { a: mine, <<: *base }';
    const msg = english(`brand: &brand Acme\n${uses}\n${groups}`);
    expect([msg('k1999'), msg('own.a'), msg('own.b'), warnings]).toEqual([
      'Acme',
      'mine',
      'two',
      [],
    ]);
  });

  test('a first word that is taken for an anchor is warned of', () => {
    english('a: text\nb: &Open file');
    expect(warnings).toEqual([expect.stringContaining('line 2: "&Open"')]);
  });

  const doubling = Array.from({ length: 40 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]`);

  test.each([
    ['line 3: keys must be unique, and "a"', 'a: 1\nb: 2\na: 3'],
    ['line 1: *bold* has no anchor', 'a: *bold*'],
    ['line 1: "<<" must be given groups', '<<: text'],
    ['more than 1,000,000 values', ['k0: &k0 x', ...doubling].join('\n')],
    ['more than 100 levels', `a: ${'['.repeat(101)}${']'.repeat(101)}`],
    ['more than 100 levels', `a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`],
  ])('a file is refused with: %s', (cause, text) => expect(() => english(text)).toThrow(cause));
});

test('JSON that is nested too deeply names the file and the limit', () => {
  const nested = (depth: number) =>
    create(
      { 'en/app.json': `${'{"a":'.repeat(depth)}"text"${'}'.repeat(depth)}` },
      { resourceFormat: 'json' },
    );
  expect(nested(100)(Array(100).fill('a').join('.'))).toBe('text');
  expect(() => nested(20_000)).toThrow(/app\.json: it is nested more than 100 levels/);
});

describe('parameters', () => {
  test.each([
    'locale',
    'lng',
    'lngs',
    'ns',
    'fallbackLng',
    'postProcess',
    'interpolation',
    'context',
    'defaultValue',
    'replace',
  ])('one named %s is only a parameter', (name) => {
    const msg = english(`a: "{{${name}}} {{n, number}}"\nb: $t(a)`);
    const params = { [name]: 'de', n: 1000.5 };
    const options = { context: 'none', defaultValue: 'none', interpolation: {} };
    expect([msg('a', params), msg('b', params, options)]).toEqual(Array(2).fill('de 1,000.5'));
  });

  test.each(['one\ntwo', 'a\r\n\tb', 'back\\slash', 'line\u2028end'])(
    '%j passes through $t',
    (text) => {
      const msg = english(`inner: "<{{x}}>"\nouter: '$t(inner, {"x": "{{y}}"})'`);
      expect(msg('outer', { x: 'outer', y: text })).toBe(`<${text}>`);
    },
  );

  test('formatParams are an option, or stand among the parameters', () => {
    const msg = english('a: "{{price, currency}} {{n, number}}"');
    const formatParams = { price: { currency: 'EUR' }, n: { locale: 'de' } };
    const params = { price: 2, n: 1.5 };
    expect([msg('a', params, { formatParams }), msg('a', { ...params, formatParams })]).toEqual(
      Array(2).fill('€2.00 1,5'),
    );
  });
});

describe('a colon that names no namespace', () => {
  const text =
    '"Action:": Do\nline: $t(Action:) it\nform: { "Name:": "Hi {{name}}", "at:once": Now }';

  test('is part of a nested key', () => {
    expect(english(text)('line')).toBe('Do it');
  });

  test('is part of a key in a group that is returned whole', () => {
    const group = english(text)('form', { name: 'Ann' }, { returnObjects: true });
    expect([group, warnings]).toEqual([{ 'Name:': 'Hi Ann', 'at:once': 'Now' }, []]);
  });

  test("is found with the message's own key separator", () => {
    expect(english(text)('form/at:once', {}, { keySeparator: '/' })).toBe('Now');
  });
});
