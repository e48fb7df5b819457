export type { MessageOptions } from './message.js';
export { createTranslator, type Translator, type TranslatorOptions } from './translator.js';
