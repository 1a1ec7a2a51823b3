import type { Segment } from '../logic/horn.js';
import { Session, type Traffic } from './session.js';
import type { StartSolver } from './solver.js';

/** Splits queries into runs that start alike, since a session saves the work of a shared prefix. */
export function byPrefix<T extends { readonly body: readonly Segment[] }>(queries: readonly T[]): T[][] {
  const groups = new Map<Segment | undefined, T[]>();
  for (const query of queries) {
    // The first segment of every body is the axioms.
    const group = groups.get(query.body[1]);
    if (group) group.push(query);
    else groups.set(query.body[1], [query]);
  }
  return [...groups.values()];
}

/** Sessions that work side by side. */
export class SessionPool {
  readonly traffic: Traffic = { queries: 0, bytes: 0 };
  private sessions: Session[] = [];

  constructor(
    private readonly startSolver: StartSolver,
    private readonly jobs: number,
  ) {}

  /** Runs one worker on each session. */
  async run(worker: (session: Session) => Promise<void>): Promise<void> {
    while (this.sessions.length < this.jobs) this.sessions.push(new Session(this.startSolver(), this.traffic));
    await Promise.all(this.sessions.map(worker));
  }

  async each<T>(tasks: readonly T[], work: (task: T, session: Session) => Promise<void>): Promise<void> {
    const queue = tasks.values();
    await this.run(async (session) => {
      for (const task of queue) await work(task, session);
    });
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
