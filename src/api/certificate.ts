import { statSync } from 'node:fs';
import { locateSource, readContents } from '../emit/certificate.js';
import { type Condition, MANIFEST, type Manifest, readManifest, sha256 } from '../emit/manifest.js';
import { type Message, runError, runWarning } from '../report/result.js';
import type { Source } from '../syntax/span.js';

export interface Certificate {
  readonly source?: Source;
  /** If any is an error, the certificate says nothing about the source and there are no conditions. */
  readonly diagnostics: readonly Message[];
  readonly conditions: readonly (Condition & { readonly script: string })[];
}

const refusal = (problem: Message): Certificate => ({ diagnostics: [problem], conditions: [] });

async function findSource(directory: string, manifest: Manifest, given?: string): Promise<[Source?, Message?]> {
  const { readSource } = await import('../syntax/source.js');
  const path = given ?? locateSource(directory, manifest);
  if (path === undefined)
    return [
      undefined,
      runError('changed-source', `cannot find the program ${manifest.source.path}; name it with --source`),
    ];
  const { source, diagnostics } = readSource(path);
  if (!source) return [undefined, runError('changed-source', `${path}: ${diagnostics[0]?.message}`)];
  if (sha256(source.text) === manifest.source.sha256) return [source];
  return [source, runError('changed-source', `the program has changed since ${directory} was emitted; emit it again`)];
}

/** Reads an emitted directory, and compares it and its program with the manifest. */
export async function openCertificate(directory: string, sourcePath?: string): Promise<Certificate> {
  let isDirectory = false;
  try {
    isDirectory = statSync(directory).isDirectory();
  } catch {
    // Reported just below.
  }
  if (!isDirectory) return refusal(runError('manifest', 'there is no such directory'));
  const reading = readManifest(directory);
  if (!reading.manifest) return refusal(runError('manifest', `not a certificate: ${reading.problem}`));
  if (reading.edited) return refusal(runError('edited-file', `${MANIFEST} has been edited since it was emitted`));

  const { manifest } = reading;
  const [source, sourceProblem] = await findSource(directory, manifest, sourcePath);
  const { scripts, missing, edited, unlisted } = readContents(directory, manifest);
  const errors = [
    ...(sourceProblem ? [sourceProblem] : []),
    ...missing.map((name) => runError('missing-file', `${name} is missing from ${directory}`)),
    ...edited.map((name) => runError('edited-file', `${name} in ${directory} has been edited since it was emitted`)),
  ];
  if (errors.length === 0 && (scripts.length === 0 || scripts.length !== manifest.conditions.length))
    errors.push(runError('manifest', `${MANIFEST} does not list the conditions of its files`));
  const warnings = unlisted.map((name) => runWarning('unlisted-file', `${name} is no part of the certificate`));
  return {
    source,
    diagnostics: [...errors, ...warnings],
    conditions:
      errors.length > 0 ? [] : manifest.conditions.map((condition, at) => ({ ...condition, script: scripts[at]! })),
  };
}
