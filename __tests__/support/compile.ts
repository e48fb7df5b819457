import { join } from 'node:path';
import ts from 'typescript';

const root = join(__dirname, '../..');

/** Type-checks files against the sources, as a strict project would. Gives each error's place. */
export function typeErrors(files: string[], overrides: ts.CompilerOptions = {}): string[] {
  const program = ts.createProgram(files, {
    strict: true,
    experimentalDecorators: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ['lib.esnext.d.ts', 'lib.dom.d.ts'],
    types: ['node'],
    skipLibCheck: true,
    noEmit: true,
    paths: { bedeck: [join(root, 'src/index.ts')], 'bedeck/*': [join(root, 'src/*/index.ts')] },
    ...overrides,
  });
  return files.flatMap((file) =>
    ts.getPreEmitDiagnostics(program, program.getSourceFile(file)).map((error) => {
      const line = error.file?.getLineAndCharacterOfPosition(error.start).line + 1;
      return `${error.file?.fileName}:${line} ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
    }),
  );
}
