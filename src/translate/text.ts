import { readFileSync, statSync } from 'node:fs';

const MAX_MEGABYTES = 5;

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : 'utf-8';
}

/** A text file, whatever its byte-order mark and line ends. It never guesses at a code page. */
export function readText(file: string): string {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > MAX_MEGABYTES * 2 ** 20) {
    throw new Error(`it is larger than ${MAX_MEGABYTES} MB; split it into namespaces`);
  }
  const bytes = readFileSync(file);
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    const cause = `line ${line} is not ${encoding.toUpperCase()}, and may be in a legacy code page`;
    throw new Error(`${cause}; save the file as UTF-8`);
  }
  if (text.includes('\0')) throw new Error('it is not in UTF-8 or UTF-16; save the file as UTF-8');
  // Tools that add a byte-order mark do not always see that there is one.
  return text.replace(/^\ufeff+/, '').replace(/\r+\n|\r/g, '\n');
}
