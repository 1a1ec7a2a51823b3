// What the prover inferred, kept on disk for a later `explain` or `emit`. It is only ever a hint: a proof that starts
// from it still passes the whole final check, so a wrong entry costs time and nothing else.
import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../emit/manifest.js';

const MOST_ENTRIES = 200;
const MOST_BYTES = 32 * 2 ** 20;
/** Nothing else in the directory is ever touched. */
const OUR_FILE = /^hints-[0-9a-f]{64}\.json(\.[0-9a-f-]{36})?$/;

export interface CacheEntry {
  readonly proved: boolean;
  readonly hints: unknown;
  /** The seconds that the prover was given. Absent if it was stopped before it had used them. */
  readonly limit?: number;
}

/** The place of one entry. Whatever goes wrong with it is a miss. */
export class CacheSlot {
  private readonly path: string;

  constructor(
    private readonly directory: string,
    key: unknown,
  ) {
    this.path = join(directory, `hints-${sha256(JSON.stringify(key))}.json`);
  }

  read(): CacheEntry | undefined {
    try {
      const stats = lstatSync(this.path);
      if (!stats.isFile() || stats.size > MOST_BYTES) return undefined;
      const { checksum, entry } = JSON.parse(readFileSync(this.path, 'utf8')) as {
        checksum: string;
        entry: CacheEntry;
      };
      return checksum === sha256(JSON.stringify(entry)) ? entry : undefined;
    } catch {
      return undefined;
    }
  }

  /** A rename puts it in place, so another run sees all of it or none. */
  write(entry: CacheEntry): void {
    try {
      mkdirSync(this.directory, { recursive: true, mode: 0o700 });
      const draft = `${this.path}.${randomUUID()}`;
      writeFileSync(draft, JSON.stringify({ checksum: sha256(JSON.stringify(entry)), entry }), {
        flag: 'wx',
        mode: 0o600,
      });
      renameSync(draft, this.path);
    } catch {
      // The verdict does not depend on it.
    }
    this.evict();
  }

  private evict(): void {
    try {
      const files = readdirSync(this.directory)
        .filter((name) => OUR_FILE.test(name))
        .map((name) => join(this.directory, name))
        .map((path) => ({ path, stats: lstatSync(path, { throwIfNoEntry: false }) }))
        .flatMap(({ path, stats }) => (stats?.isFile() ? [{ path, size: stats.size, time: stats.mtimeMs }] : []))
        .sort((a, b) => b.time - a.time);
      let bytes = 0;
      for (const [index, { path, size }] of files.entries())
        if (index >= MOST_ENTRIES || (bytes += size) > MOST_BYTES) rmSync(path, { force: true });
    } catch {
      // The next run tries again.
    }
  }
}
