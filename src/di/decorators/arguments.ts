import type { Layer } from '../../core/decorate/layer.js';
import { check } from '../../core/decorate/options.js';
import { TOKEN, type Token } from '../model/token.js';

/** The token in a decorator's arguments. A lone `undefined` is an import that has not run yet. */
export function tokenIn(layer: Layer, input: unknown[]): Token | undefined {
  if (input.length === 1 || input[0] !== undefined) check(layer, 'the token', input[0], TOKEN);
  return input[0] as Token | undefined;
}
