// How a manifest names the files of a program, and how they are found again.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Source } from '../syntax/span.js';
import { type IncludedFile, type Manifest, sha256 } from './manifest.js';

export function describeIncluded({ file, text }: Source, program: Source): IncludedFile {
  const path = relative(dirname(program.file), file);
  // A header that lies elsewhere and was named outright, such as a library's, does not move with the program.
  const staysPut = isAbsolute(file) && !isAbsolute(program.file) && path.startsWith(`..${sep}`);
  return { name: file, path: staysPut ? file : path, sha256: sha256(text) };
}

export const locateIncluded = ({ path }: IncludedFile, program: Source): string =>
  isAbsolute(path) ? path : join(dirname(program.file), path);

/** A relative path is tried from the working directory, then from the certificate's directory and those above it. */
export function locateSource(directory: string, { source: { path } }: Manifest): string | undefined {
  if (existsSync(path)) return path;
  if (isAbsolute(path)) return undefined;
  for (let base = resolve(directory); ; base = dirname(base)) {
    if (existsSync(join(base, path))) return join(base, path);
    if (base === dirname(base)) return undefined;
  }
}
