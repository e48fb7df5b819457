import { join } from 'node:path';
import { typeErrors } from '../support/compile';

// The compilers' suite runs the other cases as standard decorators too.
test('the cases of members hold under standard decorators', () => {
  const cases = [join(__dirname, 'members.cases.ts')];
  expect(typeErrors(cases, { experimentalDecorators: false })).toEqual([]);
}, 60_000);
