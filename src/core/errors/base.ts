/** The base of bedeck's errors: `instanceof` also knows an error made by another copy of bedeck. */
export abstract class BedeckError extends Error {
  override name = (this.constructor as typeof BedeckError).bedeckName;

  /**
   * @internal Minifiers rename classes, so each states its name. A field would be compiled to a static
   * block, which React Native's preset cannot parse.
   */
  static get bedeckName(): string {
    return 'Error';
  }

  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const other = (value as object | undefined)?.constructor as typeof BedeckError | undefined;
    return Object.hasOwn(this, 'bedeckName')
      ? other?.bedeckName === this.bedeckName
      : super[Symbol.hasInstance](value);
  }
}
