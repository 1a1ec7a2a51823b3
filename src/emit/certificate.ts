import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { substitutionScripts } from '../logic/chc-print.js';
import { MODEL_FILE, SYSTEM_FILE } from './files.js';
import { type Manifest, sha256 } from './manifest.js';

export interface Contents {
  /** One for each of the manifest's conditions. Empty if a file is missing or edited. */
  readonly scripts: readonly string[];
  readonly missing: readonly string[];
  readonly edited: readonly string[];
  /** SMT-LIB files that are no part of the certificate. */
  readonly unlisted: readonly string[];
}

/** Reads each file once, so that what is solved is what was hashed. */
export function readContents(directory: string, { format, files, conditions }: Manifest): Contents {
  const texts = new Map<string, string>();
  const missing: string[] = [];
  const edited: string[] = [];
  for (const [name, hash] of Object.entries(files)) {
    const path = join(directory, name);
    const bytes = statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path) : undefined;
    if (!bytes) missing.push(name);
    else if (sha256(bytes) !== hash) edited.push(name);
    else texts.set(name, bytes.toString());
  }
  const unlisted = readdirSync(directory).filter((name) => name.endsWith('.smt2') && !Object.hasOwn(files, name));
  if (missing.length + edited.length > 0) return { scripts: [], missing, edited, unlisted };

  const textOf = (name: string): string => texts.get(name) ?? '';
  const scripts =
    format === 'horn'
      ? substitutionScripts(textOf(SYSTEM_FILE), textOf(MODEL_FILE))
      : conditions.map(({ file }) => textOf(file));
  return { scripts, missing, edited, unlisted };
}
