import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const MANIFEST = 'manifest.json';
const GENERATOR = 'hindsight';
const FORMAT_VERSIONS: readonly unknown[] = [1, 2];

export type EmitFormat = 'vcs' | 'horn';

export interface Condition {
  readonly id: string;
  readonly file: string;
  readonly kind: string;
  /** The `name` of the included file that it arises in, unless that is the program itself. */
  readonly sourceFile?: string;
  readonly line: number;
  readonly column: number;
  readonly description: string;
}

export interface IncludedFile {
  /** As it was reported when the certificate was emitted. */
  readonly name: string;
  /** From the program's directory. */
  readonly path: string;
  readonly sha256: string;
}

export interface Manifest {
  readonly format: EmitFormat;
  /** The path is as it was given; the hash is of the decoded text. */
  readonly source: { readonly path: string; readonly sha256: string };
  readonly included?: readonly IncludedFile[];
  readonly options: {
    readonly solver: string;
    readonly seed?: number;
    readonly spurious: boolean;
    readonly infer: boolean;
    readonly defines?: Readonly<Record<string, string>>;
    readonly includePaths?: readonly string[];
    readonly progress?: boolean;
    readonly assumeSc?: boolean;
  };
  readonly specification?: 'set' | 'stack' | 'queue' | 'map' | 'written';
  /** Those that the program's text gives rise to. Each completes "Assumes that ...". */
  readonly assumptions?: readonly string[];
  readonly verdict: 'verified' | 'unknown';
  /** In the `horn` format, the clauses of the system in their order. */
  readonly conditions: readonly Condition[];
  /** The SHA-256 of every other file that was written. */
  readonly files: Readonly<Record<string, string>>;
}

export const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

/** A reader of version 1 would pass over a changed header, or an option that changes the claim. */
const versionOf = ({ included, options: { defines, progress, assumeSc } }: Manifest): number =>
  included || defines || progress || assumeSc ? 2 : 1;

export function printManifest(manifest: Manifest): string {
  const content = { generator: GENERATOR, formatVersion: versionOf(manifest), ...manifest };
  return `${JSON.stringify({ ...content, checksum: sha256(JSON.stringify(content)) }, undefined, 2)}\n`;
}

/** A name that stays inside its directory. */
export const isPlainName = (name: string): boolean => /^[^/\\\0]+\.smt2$/.test(name);

const isText = (value: unknown): boolean => typeof value === 'string';
const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

function isCondition(value: unknown, files: object): boolean {
  if (!isRecord(value)) return false;
  const { id, file, kind, line, column, description } = value;
  return (
    [id, kind, description].every(isText) &&
    [line, column].every((place) => Number.isInteger(place) && Number(place) > 0) &&
    typeof file === 'string' &&
    Object.hasOwn(files, file)
  );
}

const isListOf = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isItem);

function hasShape(manifest: Record<string, unknown>): boolean {
  const { format, source, included = [], options, specification = '', assumptions = [], conditions, files } = manifest;
  return (
    isListOf(included, (file) => isRecord(file) && [file.name, file.path].every(isText)) &&
    isRecord(options) &&
    (options.defines === undefined || (isRecord(options.defines) && Object.values(options.defines).every(isText))) &&
    isText(specification) &&
    isListOf(assumptions, isText) &&
    (format === 'vcs' || format === 'horn') &&
    isRecord(source) &&
    typeof source.path === 'string' &&
    isRecord(files) &&
    Object.keys(files).every(isPlainName) &&
    isListOf(conditions, (condition) => isCondition(condition, files))
  );
}

export type ManifestReading =
  | { readonly manifest: Manifest; readonly edited: boolean }
  | { readonly manifest?: undefined; readonly problem: string };

export function readManifest(directory: string): ManifestReading {
  let value: unknown;
  try {
    value = JSON.parse(readFileSync(join(directory, MANIFEST), 'utf8'));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return { problem: `it has no ${MANIFEST}` };
    return { problem: code ? `its ${MANIFEST} cannot be read (${code})` : `its ${MANIFEST} is not valid JSON` };
  }
  if (!isRecord(value) || value.generator !== GENERATOR) return { problem: `its ${MANIFEST} is not from hindsight` };
  if (!FORMAT_VERSIONS.includes(value.formatVersion))
    return {
      problem: `its ${MANIFEST} has format version ${String(value.formatVersion)}, not ${FORMAT_VERSIONS.join(' or ')}`,
    };
  if (!hasShape(value)) return { problem: `its ${MANIFEST} is damaged` };
  const { checksum, ...content } = value;
  return { manifest: content as unknown as Manifest, edited: checksum !== sha256(JSON.stringify(content)) };
}
