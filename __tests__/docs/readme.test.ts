import ts from 'typescript';
import { blocks } from './pages';

test("the README's table is what its example prints", async () => {
  const [example, printed] = blocks.filter(({ id }) => id.startsWith('README.md'));
  const compilerOptions = {
    experimentalDecorators: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
  };
  const { outputText } = ts.transpileModule(example.code, { compilerOptions });
  const exports = { table: '' };
  await new Function('require', 'exports', `return (async () => { ${outputText} })()`)(
    require,
    exports,
  );
  expect(`${exports.table}\n`).toBe(printed.code);
});
