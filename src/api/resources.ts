import { SolverReserve } from '../solver/reserve.js';
import type { SolverName } from '../solver/solver.js';
import { solverStarter } from '../solver/start.js';
import { Thread } from '../worker/thread.js';

const MOST_REMEMBERED = 32;

/** The processes, threads and inferred facts that outlast a call. */
export class Resources {
  isClosed = false;
  /** Then they end with that call, and are not made fit for another. */
  isForOneCall = false;
  readonly onClose = new Set<() => void>();
  private readonly reserves = new Map<string, SolverReserve>();
  private readonly threads = new Set<Thread>();
  private readonly idle = new Map<Thread, string>();
  private readonly hints = new Map<string, unknown>();

  reserve(solver: SolverName, seed?: number): SolverReserve {
    const key = `${solver} ${seed}`;
    if (!this.reserves.has(key)) this.reserves.set(key, new SolverReserve(solverStarter(solver, { seed })));
    return this.reserves.get(key)!;
  }

  adopt(thread: Thread, role: string): void {
    this.threads.add(thread);
    this.idle.set(thread, role);
  }

  /** A thread keeps to one role, since it has compiled the code for that one. */
  takeThread(role: string): Thread {
    const [found] = [...this.idle].find(([thread, its]) => its === role && !thread.hasFailed) ?? [];
    const thread = found ?? new Thread();
    this.idle.delete(thread);
    this.threads.add(thread);
    return thread;
  }

  async giveBack(thread: Thread, role: string, reason: unknown): Promise<void> {
    if (await thread.finish(reason)) return void this.idle.set(thread, role);
    await thread.terminate();
    this.threads.delete(thread);
  }

  hintsFor(file: string): unknown {
    return this.hints.get(file);
  }

  remember(file: string, hints: unknown): void {
    this.hints.delete(file);
    this.hints.set(file, hints);
    if (this.hints.size > MOST_REMEMBERED) this.hints.delete(this.hints.keys().next().value!);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const listener of this.onClose) listener();
    await Promise.all([
      ...[...this.reserves.values()].map((reserve) => reserve.close()),
      ...[...this.threads].map((thread) => thread.terminate()),
    ]);
  }
}

/** Kept apart from the class `Workspace`, so that the library's types need none of Node's. */
export const WORKSPACES = new WeakMap<object, Resources>();

/** Absent unless the value is a workspace. */
export const resourcesOf = (value: unknown): Resources | undefined => WORKSPACES.get(value as object);
