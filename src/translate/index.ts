export {
  createTranslator,
  type MessageOptions,
  type Translator,
  type TranslatorOptions,
} from './translator.js';
