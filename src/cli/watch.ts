// Runs again whenever a file is saved. It polls, which works on any file system, and also when an editor saves by
// renaming or a link is turned to another file.
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Result } from '../report/result.js';

const POLL_MS = 15;
/** A file that has vanished is most likely being replaced. */
const ABSENCE_MS = 300;

function statusOf(path: string): { readonly version: string; readonly changedAt: number } | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return { version: `${ino} ${size} ${mtimeMs} ${ctimeMs}`, changedAt: ctimeMs };
  } catch {
    return undefined;
  }
}

/** A program, and the versions of its files that its last run began with. */
class Watched {
  isDue = true;
  private versions = new Map<string, string | undefined>();
  private included: readonly string[] = [];
  private startedAt = 0;

  constructor(readonly path: string) {}

  get hasChanged(): boolean {
    return [...this.versions].some(([path, version]) => statusOf(path)?.version !== version);
  }

  get state(): (string | undefined)[] {
    return [this.path, ...this.included].map((path) => statusOf(path)?.version);
  }

  begin(): void {
    this.startedAt = Date.now();
    this.versions = new Map([this.path, ...this.included].map((path) => [path, statusOf(path)?.version]));
  }

  end({ verdict, included }: Result, includePaths: readonly string[]): void {
    this.isDue = false;
    // Without a list, the program was not read far enough to know.
    this.included = included?.map(({ file }) => file) ?? this.included;
    const known = this.versions;
    this.versions = new Map([[this.path, known.get(this.path)]]);
    for (const path of this.included) {
      const status = statusOf(path);
      const isFresh = status && status.changedAt >= this.startedAt && status.changedAt <= Date.now();
      this.versions.set(path, known.has(path) ? known.get(path) : isFresh ? undefined : status?.version);
    }
    // A header that is missing shows up as a change to a directory.
    if (verdict === 'bad-input' && included)
      for (const path of [...[this.path, ...this.included].map(dirname), ...includePaths])
        this.versions.set(path, statusOf(path)?.version);
  }
}

/** Resolves once the files have stopped changing. */
async function settle(watched: Watched, signal: AbortSignal): Promise<void> {
  for (let waited = 0, before = ''; ; waited += POLL_MS) {
    const { state } = watched;
    if (state.join() === before && (waited >= ABSENCE_MS || !state.includes(undefined))) return;
    before = state.join();
    await setTimeout(POLL_MS, undefined, { signal });
  }
}

export interface WatchHooks {
  /** It rejects if the signal fires, which it does when the run has become stale. */
  run(path: string, signal: AbortSignal): Promise<Result>;
  /** Every file has a verdict that is up to date. */
  onIdle(): void;
}

/** It ends only by rejecting, when the signal fires. */
export async function watch(
  paths: readonly string[],
  includePaths: readonly string[],
  hooks: WatchHooks,
  signal: AbortSignal,
): Promise<never> {
  const programs = paths.map((path) => new Watched(path));
  for (;;) {
    const next = programs.find((program) => program.isDue || program.hasChanged);
    if (!next) {
      await setTimeout(POLL_MS, undefined, { signal });
      continue;
    }
    next.isDue = true;
    await settle(next, signal);
    next.begin();
    const stale = new AbortController();
    const timer = setInterval(() => (signal.aborted || next.hasChanged) && stale.abort(), POLL_MS);
    try {
      next.end(await hooks.run(next.path, stale.signal), includePaths);
      if (!programs.some((program) => program.isDue || program.hasChanged)) hooks.onIdle();
    } catch (error) {
      if (!stale.signal.aborted) throw error;
    } finally {
      clearInterval(timer);
    }
  }
}
