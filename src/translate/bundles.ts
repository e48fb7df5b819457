import type { i18n } from 'i18next';
import type { Folder, ResourceFiles } from './files.js';
import { type LookupType, relativesOf, requireLocale } from './locale.js';
import { mergeMessages } from './merge.js';

/** A locale whose files have been loaded. */
export interface LoadedLocale {
  readonly tag: string;
  /** The options that make i18next search its bundles, in order. */
  readonly search: { readonly lng: string; readonly fallbackLng: string[] };
}

interface Settings {
  readonly namespaces: readonly string[];
  readonly fallbacks: readonly string[];
  readonly lookupType: LookupType;
}

/** Locales may come from requests, so only so many are remembered. */
const MAX_LOCALES = 1000;

/** Loads the files of each locale into i18next when they are first needed. */
export class Bundles {
  private readonly loaded = new Set<string>();
  private readonly locales = new Map<string, LoadedLocale>();

  constructor(
    private readonly i18next: i18n,
    private readonly files: ResourceFiles,
    private readonly settings: Settings,
  ) {}

  /** Loads a locale, its relatives and the fallbacks. `label` starts the error for a bad locale. */
  load(label: string, locale: string): LoadedLocale {
    if (this.locales.size > MAX_LOCALES) this.locales.clear();
    if (!this.locales.has(locale)) this.locales.set(locale, this.resolve(label, locale));
    return this.locales.get(locale)!;
  }

  private resolve(label: string, locale: string): LoadedLocale {
    const { namespaces, fallbacks, lookupType } = this.settings;
    const tag = requireLocale(label, locale);
    const foldersByTag = new Map<string, Folder[]>();
    const add = (written: string, type: LookupType): void => {
      const spelling = written.trim().replace(/\.[^@]*/, '');
      for (const each of relativesOf(requireLocale(label, written), type)) {
        if (!foldersByTag.has(each)) foldersByTag.set(each, this.files.foldersOf(each, spelling));
      }
    };
    add(locale, lookupType);
    for (const fallback of fallbacks)
      add(fallback, lookupType === 'currentOnly' ? lookupType : 'all');

    const codes = [...foldersByTag].map(([each, folders]) => this.loadFolders(each, folders));
    const folders = [...foldersByTag.values()].flat();
    for (const name of namespaces)
      this.files.warnIfMissing(folders, name, [...foldersByTag.keys()]);
    // Numbers and dates follow the whole locale, even where only its language is looked up.
    return {
      tag,
      search: { lng: lookupType === 'languageOnly' ? tag : codes[0], fallbackLng: codes },
    };
  }

  /** Gives the code of the folders' bundle. Where `pt_BR` is to win over `pt-BR`, it has its own. */
  private loadFolders(tag: string, folders: Folder[]): string {
    const usual = this.files.foldersOf(tag);
    const order = folders.map((folder) => usual.indexOf(folder));
    const code = order.every((was, at) => was === at) ? tag : `${tag}-x-${order.join('-')}`;
    if (!folders.length || this.loaded.has(code)) return code;

    for (const name of this.settings.namespaces) {
      const messages = mergeMessages(this.files.read(folders, name), tag);
      this.i18next.store.data[code] = { ...this.i18next.store.data[code], [name]: messages };
    }
    this.loaded.add(code);
    return code;
  }
}
