import * as bedeck from 'bedeck';
import ts from 'typescript';

/** The ways in which tsc compiles decorators and fields. */
export const MODES = {
  'standard, defined fields': { experimentalDecorators: false, useDefineForClassFields: true },
  'standard, assigned fields': { experimentalDecorators: false, useDefineForClassFields: false },
  'legacy, defined fields': { experimentalDecorators: true, useDefineForClassFields: true },
  'legacy, assigned fields': { experimentalDecorators: true, useDefineForClassFields: false },
};

export type Mode = keyof typeof MODES;
export const modes = Object.keys(MODES) as Mode[];

/** Compiles statements and runs them, with bedeck's exports and `scope` in reach. Gives their `return`. */
export function runIn(mode: Mode, source: string, scope: object = {}): any {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, ...MODES[mode] };
  const { outputText } = ts.transpileModule(source, { compilerOptions });
  const names = { ...bedeck, ...scope };
  return new Function(...Object.keys(names), outputText)(...Object.values(names));
}
