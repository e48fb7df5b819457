import { readdirSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { FORMATS, readMessages, type ResourceFormat } from './formats.js';
import { parseFolderName } from './locale.js';
import type { Messages } from './messages.js';

/** One locale's folder in one of the resource paths. */
export interface Folder {
  readonly name: string;
  readonly path: string;
  /** The position of its resource path. */
  readonly rank: number;
}

/** The files of the resource paths. Names are only ever matched against listings, never joined in. */
export class ResourceFiles {
  private readonly byLocale = new Map<string, Folder[]>();
  private readonly listings = new Map<Folder, string[]>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly paths: readonly string[],
    private readonly format: ResourceFormat,
  ) {
    paths.forEach((root, rank) => {
      for (const name of readdirSync(root).sort()) {
        const path = join(root, name);
        const tag = parseFolderName(name);
        if (tag && statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
          this.byLocale.set(tag, [...(this.byLocale.get(tag) ?? []), { name, path, rank }]);
        }
      }
    });
  }

  /** A locale's folders. A later one overrides an earlier one: by path, and then by `spelling`. */
  foldersOf(tag: string, spelling = tag): Folder[] {
    const fit = ({ name }: Folder): number => [tag, spelling].lastIndexOf(name);
    return [...(this.byLocale.get(tag) ?? [])].sort((a, b) => a.rank - b.rank || fit(a) - fit(b));
  }

  /** What each file of a namespace holds. */
  read(folders: readonly Folder[], namespace: string): Messages[] {
    return folders
      .flatMap((folder) => this.filesOf(folder, namespace))
      .map((file) => readMessages(file, this.format));
  }

  /** Warns, once, if a namespace has no file in these folders, or one that seems meant but is not read. */
  warnIfMissing(folders: readonly Folder[], namespace: string, tags: readonly string[]): void {
    const lacking = folders.filter((folder) => !this.filesOf(folder, namespace).length);
    const similar = lacking.flatMap((folder) =>
      this.list(folder)
        .filter((name) => name.toLowerCase().startsWith(`${namespace.toLowerCase()}.`))
        .map((name) => join(folder.path, name)),
    );
    const cause = [namespace, ...similar].join();
    if ((lacking.length < folders.length && !similar.length) || this.warned.has(cause)) return;
    this.warned.add(cause);

    const wanted = FORMATS[this.format].endings
      .map((ending) => `${namespace}.${ending}`)
      .join(' or ');
    console.warn(
      similar.length
        ? `createTranslator: ${similar.join(', ')} is not read, since it looks for ${wanted}. ` +
            'Rename the file, or set resourceFormat.'
        : `createTranslator: there is no ${wanted} for ${tags.join(', ')} in ${this.paths.join(', ')}. ` +
            'Check the namespace, and that each locale has a folder.',
    );
  }

  private filesOf(folder: Folder, namespace: string): string[] {
    const files = this.list(folder).map((name) => parse(name));
    return FORMATS[this.format].endings.flatMap((ending) =>
      files
        .filter(({ name, ext }) => name === namespace && ext.toLowerCase() === `.${ending}`)
        .map(({ base }) => join(folder.path, base)),
    );
  }

  private list(folder: Folder): string[] {
    if (!this.listings.has(folder)) this.listings.set(folder, readdirSync(folder.path).sort());
    return this.listings.get(folder)!;
  }
}
