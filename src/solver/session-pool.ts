import { setImmediate } from 'node:timers/promises';
import type { Segment } from '../logic/horn.js';
import { Session, type Traffic } from './session.js';
import type { StartSolver } from './solver.js';

/** Splits queries into runs that start alike, each in the order in which a session loads the least. */
export function byPrefix<T extends { readonly body: readonly Segment[] }>(queries: readonly T[]): T[][] {
  const split = (some: readonly T[], depth: number): T[][] => {
    const groups = new Map<Segment | undefined, T[]>();
    for (const query of some) {
      const group = groups.get(query.body[depth]);
      if (group) group.push(query);
      else groups.set(query.body[depth], [query]);
    }
    return [...groups.values()];
  };
  const ordered = (some: T[], depth: number): T[] =>
    some.length === 1 || some[0]!.body.length < depth
      ? some
      : split(some, depth).flatMap((group) => ordered(group, depth + 1));
  // The first segment of every body is the axioms.
  return split(queries, 1).map((group) => ordered(group, 2));
}

/** Sessions that work side by side. */
export class SessionPool {
  readonly traffic: Traffic = { queries: 0, bytes: 0 };
  private sessions: Session[] = [];

  constructor(
    private readonly startSolver: StartSolver,
    private readonly jobs: number,
    private size = jobs,
  ) {}

  /** From now on, uses as many sessions as it may. */
  grow(): void {
    this.size = this.jobs;
  }

  /** Runs one worker on each session. */
  async run(worker: (session: Session) => Promise<void>): Promise<void> {
    while (this.sessions.length < this.size) this.sessions.push(new Session(this.startSolver(), this.traffic));
    await Promise.all(this.sessions.map(worker));
  }

  async each<T>(tasks: readonly T[], work: (task: T, session: Session) => Promise<void>): Promise<void> {
    const queue = tasks.values();
    await this.run(async (session) => {
      for (const task of queue) await work(task, session);
    });
  }

  /** As `each`, for work that sends once and then only waits: the next task is prepared while the solver is busy. */
  async pipeline<T>(tasks: readonly T[], work: (task: T, session: Session) => Promise<void>): Promise<void> {
    const queue = tasks.values();
    const drain = async (session: Session): Promise<void> => {
      for (const task of queue) await work(task, session);
    };
    await this.run(
      async (session) => void (await Promise.all([drain(session), setImmediate().then(() => drain(session))])),
    );
  }

  /** Works in a new process, whose answers owe nothing to what was asked before. */
  async alone<T>(work: (start: StartSolver) => Promise<T>): Promise<T> {
    if (this.sessions.length === this.jobs) await this.sessions.pop()!.close();
    return work(this.startSolver);
  }

  async close(): Promise<void> {
    await Promise.all(this.sessions.splice(0).map((session) => session.close()));
  }
}
