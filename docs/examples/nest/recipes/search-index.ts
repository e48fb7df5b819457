/** Stands in for a search engine's client. */
export abstract class SearchIndex {
  abstract search(text: string, signal: AbortSignal): Promise<string[]>;
}
