import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { typeErrors } from '../support/compile';

test('right use compiles, and each misuse marked in the cases does not', () => {
  const cases = readdirSync(__dirname).filter((name) => name.endsWith('.cases.ts'));
  expect(cases.length).toBeGreaterThan(0);
  expect(typeErrors(cases.map((name) => join(__dirname, name)))).toEqual([]);
}, 60_000);
