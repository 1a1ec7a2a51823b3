import { readContents } from '../emit/certificate.js';
import { type Condition, MANIFEST, type Manifest, readManifest, sha256 } from '../emit/manifest.js';
import { locateIncluded, locateSource } from '../emit/sources.js';
import { type Message, runError, runWarning } from '../report/result.js';
import { readSource } from '../syntax/source.js';
import type { Source } from '../syntax/span.js';
import { isDirectory } from './input.js';

export interface Certificate {
  readonly manifest?: Manifest;
  readonly source?: Source;
  /** By the names that the conditions use. */
  readonly included?: ReadonlyMap<string, Source>;
  /** If any is an error, the certificate says nothing about the source and there are no conditions. */
  readonly diagnostics: readonly Message[];
  readonly conditions: readonly (Condition & { readonly script: string })[];
}

const refusal = (problem: Message): Certificate => ({ diagnostics: [problem], conditions: [] });

function findSources(directory: string, manifest: Manifest, given?: string): Omit<Certificate, 'conditions'> {
  const diagnostics: Message[] = [];
  const complain = (problem: string): void => void diagnostics.push(runError('changed-source', problem));
  function compare(path: string, hash: string, what: string): Source | undefined {
    const read = readSource(path);
    // An empty header is a header still.
    const source = read.diagnostics[0]?.code === 'empty-file' && what === path ? { file: path, text: '' } : read.source;
    if (!source) complain(`${path}: ${read.diagnostics[0]?.message}`);
    else if (sha256(source.text) !== hash)
      complain(`${what} has changed since ${directory} was emitted; emit it again`);
    return source;
  }

  const path = given ?? locateSource(directory, manifest);
  if (path === undefined) complain(`cannot find the program ${manifest.source.path}; name it with --source`);
  const source = path === undefined ? undefined : compare(path, manifest.source.sha256, 'the program');
  const included = new Map<string, Source>();
  for (const file of (source && manifest.included) ?? []) {
    const place = locateIncluded(file, source!);
    const found = compare(place, file.sha256, place);
    if (found) included.set(file.name, found);
  }
  return { source, included, diagnostics };
}

/** Reads an emitted directory, and compares it and its program with the manifest. */
export function openCertificate(directory: string, sourcePath?: string): Certificate {
  if (!isDirectory(directory)) return refusal(runError('manifest', 'there is no such directory'));
  const reading = readManifest(directory);
  if (!reading.manifest) return refusal(runError('manifest', `not a certificate: ${reading.problem}`));
  if (reading.edited) return refusal(runError('edited-file', `${MANIFEST} has been edited since it was emitted`));

  const { manifest } = reading;
  const sources = findSources(directory, manifest, sourcePath);
  const { scripts, missing, edited, unlisted } = readContents(directory, manifest);
  const errors = [
    ...sources.diagnostics,
    ...missing.map((name) => runError('missing-file', `${name} is missing from ${directory}`)),
    ...edited.map((name) => runError('edited-file', `${name} in ${directory} has been edited since it was emitted`)),
  ];
  const named = new Set(manifest.conditions.map(({ file }) => file));
  const skipsFile = manifest.format === 'vcs' && named.size !== Object.keys(manifest.files).length;
  if (errors.length === 0 && (scripts.length === 0 || scripts.length !== manifest.conditions.length || skipsFile))
    errors.push(runError('manifest', `${MANIFEST} does not list the conditions of its files`));
  const warnings = unlisted.map((name) => runWarning('unlisted-file', `${name} is no part of the certificate`));
  return {
    ...sources,
    manifest,
    diagnostics: [...errors, ...warnings],
    conditions:
      errors.length > 0 ? [] : manifest.conditions.map((condition, at) => ({ ...condition, script: scripts[at]! })),
  };
}
