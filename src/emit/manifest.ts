import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const MANIFEST = 'manifest.json';
const GENERATOR = 'hindsight';
const FORMAT_VERSION = 1;

export type EmitFormat = 'vcs' | 'horn';

export interface Condition {
  readonly id: string;
  readonly file: string;
  readonly kind: string;
  readonly line: number;
  readonly column: number;
  readonly description: string;
}

export interface Manifest {
  readonly format: EmitFormat;
  /** The path is as it was given; the hash is of the decoded text. */
  readonly source: { readonly path: string; readonly sha256: string };
  readonly options: {
    readonly solver: string;
    readonly seed?: number;
    readonly spurious: boolean;
    readonly infer: boolean;
  };
  readonly verdict: 'verified' | 'unknown';
  /** In the `horn` format, the clauses of the system in their order. */
  readonly conditions: readonly Condition[];
  /** The SHA-256 of every other file that was written. */
  readonly files: Readonly<Record<string, string>>;
}

export const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

export function printManifest(manifest: Manifest): string {
  const content = { generator: GENERATOR, formatVersion: FORMAT_VERSION, ...manifest };
  return `${JSON.stringify({ ...content, checksum: sha256(JSON.stringify(content)) }, undefined, 2)}\n`;
}

/** A name that stays inside its directory. */
export const isPlainName = (name: string): boolean => /^[^/\\\0]+\.smt2$/.test(name);

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

function isCondition(value: unknown, files: object): boolean {
  if (!isRecord(value)) return false;
  const { id, file, kind, line, column, description } = value;
  return (
    [id, kind, description].every((text) => typeof text === 'string') &&
    [line, column].every((place) => Number.isInteger(place) && Number(place) > 0) &&
    typeof file === 'string' &&
    Object.hasOwn(files, file)
  );
}

function hasShape({ format, source, conditions, files }: Record<string, unknown>): boolean {
  return (
    (format === 'vcs' || format === 'horn') &&
    isRecord(source) &&
    typeof source.path === 'string' &&
    isRecord(files) &&
    Object.keys(files).every(isPlainName) &&
    Array.isArray(conditions) &&
    conditions.every((condition) => isCondition(condition, files))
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
  if (value.formatVersion !== FORMAT_VERSION)
    return { problem: `its ${MANIFEST} has format version ${String(value.formatVersion)}, not ${FORMAT_VERSION}` };
  if (!hasShape(value)) return { problem: `its ${MANIFEST} is damaged` };
  const { checksum, ...content } = value;
  return { manifest: content as unknown as Manifest, edited: checksum !== sha256(JSON.stringify(content)) };
}
