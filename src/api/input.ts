import { statSync } from 'node:fs';
import { type Message, runError } from '../report/result.js';
import { decodeSource, readSource, type SourceResult } from '../syntax/source.js';
import type { FrontEndOptions } from '../worker/front-end.js';
import type { ParseOptions } from './options.js';
import { type NamedInput, pathOf } from './validate.js';

export const readInput = ({ file, text }: NamedInput): SourceResult =>
  text === undefined ? readSource(file) : decodeSource(file, typeof text === 'string' ? Buffer.from(text) : text);

export function frontEndOptions(options: ParseOptions): FrontEndOptions {
  const { spurious = true, infer = false, defines = {}, includePaths = [] } = options;
  const texts = Object.entries(defines).map(([name, value]) => [name, String(value)] as const);
  return { spurious, infer, defines: Object.fromEntries(texts), includePaths: includePaths.map(pathOf) };
}

export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** A compiler passes over these, but then another header might stand in for the one that was meant. */
export const missingDirectories = ({ includePaths }: FrontEndOptions): Message[] =>
  includePaths
    .filter((path) => !isDirectory(path))
    .map((path) => runError('usage', `the include directory ${path} does not exist`));
