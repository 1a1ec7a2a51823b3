import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { OutputError, writing } from './output.js';
import { MANIFEST, readManifest, sha256 } from './manifest.js';

interface Inventory {
  /** Files that we wrote and that are as we left them. Only these are ever deleted. */
  readonly intact: readonly string[];
  /** Names that we wrote, whose contents have changed. */
  readonly edited: readonly string[];
  readonly foreign: readonly string[];
}

/** What a directory holds. It throws unless the directory is absent, empty or ours. */
export function inspectDirectory(directory: string): Inventory {
  return writing(directory, () => {
    const names = lstatSync(directory, { throwIfNoEntry: false }) ? readdirSync(directory).sort() : [];
    if (names.length === 0) return { intact: [], edited: [], foreign: [] };
    const reading = readManifest(directory);
    if (!reading.manifest)
      throw new OutputError(`will not write to ${directory}: it is not empty, and ${reading.problem}`);

    const { files } = reading.manifest;
    const isOurs = (name: string): boolean => name === MANIFEST || Object.hasOwn(files, name);
    const isIntact = (name: string): boolean => {
      const path = join(directory, name);
      return (
        lstatSync(path).isFile() && (name === MANIFEST ? !reading.edited : sha256(readFileSync(path)) === files[name])
      );
    };
    const intact = new Set(names.filter(isOurs).filter(isIntact));
    const edited = names.filter((name) => isOurs(name) && !intact.has(name));
    return { intact: [...intact], edited, foreign: names.filter((name) => !isOurs(name)) };
  });
}

function spareName(directory: string, name: string): string {
  for (let attempt = 1; ; attempt++) {
    const candidate = `${name}.edited${attempt > 1 ? `-${attempt}` : ''}`;
    if (!lstatSync(join(directory, candidate), { throwIfNoEntry: false })) return candidate;
  }
}

/** Makes all of the moves or none. It does not yield, so a signal's handler cannot stop it halfway. */
function moveAll(moves: readonly (readonly [from: string, to: string])[]): void {
  for (const [index, [from, to]] of moves.entries()) {
    try {
      renameSync(from, to);
    } catch (error) {
      for (const [origin, destination] of moves.slice(0, index).reverse()) renameSync(destination, origin);
      throw error;
    }
  }
}

/**
 * Replaces what we wrote before, and leaves it whole on failure. The directory itself stays, with anything that the
 * user added. Files that the user edited get new names, which are returned.
 */
export function replaceContents(directory: string, files: ReadonlyMap<string, string>): Map<string, string> {
  const { intact, edited, foreign } = inspectDirectory(directory);
  // Some file systems ignore case.
  const wanted = new Set([...files.keys()].map((name) => name.toLowerCase()));
  const obstacle = foreign.find((name) => wanted.has(name.toLowerCase()));
  if (obstacle) throw new OutputError(`will not overwrite ${join(directory, obstacle)}, which hindsight did not write`);

  return writing(directory, () => {
    const kept = new Map(edited.map((name) => [name, spareName(directory, name)]));
    mkdirSync(directory, { recursive: true });
    const staging = mkdtempSync(join(directory, '.hindsight-'));
    try {
      for (const [name, text] of files) writeFileSync(join(staging, name), text, { flag: 'wx' });
      moveAll([
        ...intact.map((name) => [join(directory, name), join(staging, `${name}.old`)] as const),
        ...[...kept].map(([name, spare]) => [join(directory, name), join(directory, spare)] as const),
        ...[...files.keys()].map((name) => [join(staging, name), join(directory, name)] as const),
      ]);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
    return kept;
  });
}
