import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import type { Diagnostic } from './diagnostic.js';
import { MAX_SOURCE_SIZE } from './limits.js';
import { START_OF_FILE, TOO_LARGE, type SyntaxCode } from './problem.js';
import type { Source } from './span.js';

export const isC = (file: string): boolean => /\.[ch]$/.test(file);

export interface SourceResult {
  readonly source?: Source;
  readonly diagnostics: Diagnostic<SyntaxCode>[];
}

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'the file does not exist',
  ENOTDIR: 'the file does not exist',
  EISDIR: 'this is a directory, not a file',
  EACCES: 'the file cannot be read: permission denied',
};

export function readSource(path: string): SourceResult {
  let bytes: Uint8Array;
  try {
    bytes = readAtMost(path, MAX_SOURCE_SIZE + 1);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return refuse('unreadable-file', READ_FAILURES[code] ?? `the file cannot be read: ${message}`);
  }
  return decodeSource(path, bytes);
}

export function decodeSource(file: string, bytes: Uint8Array): SourceResult {
  if (bytes.length > MAX_SOURCE_SIZE) return refuse('too-large', TOO_LARGE);
  const text = decode(Buffer.from(bytes))
    .replace(/^\uFEFF+/, '')
    .replace(/\r\n?/g, '\n');
  if (text.includes('\0')) return refuse('not-text', 'this is not a text file in UTF-8, UTF-16 or Latin-1');
  if (text.trim() === '') return refuse('empty-file', 'the file is empty');
  // DOS tools end a file with Ctrl-Z.
  return { source: { file, text: text.endsWith('\x1a') ? text.slice(0, -1) : text }, diagnostics: [] };
}

function refuse(code: SyntaxCode, message: string): SourceResult {
  return { diagnostics: [{ code, severity: 'error', message, span: START_OF_FILE }] };
}

/** A pipe has no size to ask for, so the limit is enforced while reading. */
function readAtMost(path: string, limit: number): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.alloc(limit);
    let length = 0;
    while (length < limit) {
      const count = readSync(descriptor, buffer, length, limit - length, null);
      if (count === 0) break;
      length += count;
    }
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order) {
    const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
    return (order === 'big' ? units.swap16() : units).toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Only comments and option texts may hold more than ASCII, so a wrong guess of code page changes no meaning.
  return bytes.toString('latin1').replace(/^\xEF\xBB\xBF/, '');
}

/** With no byte-order mark, UTF-16 shows by the zero half of each ASCII character. */
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  let even = 0;
  let odd = 0;
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) {
    if (at % 2 === 0) even++;
    else odd++;
  }
  if (Math.max(even, odd) <= bytes.length / 8) return undefined;
  return odd > even ? 'little' : 'big';
}
