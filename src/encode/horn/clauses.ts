import type { Application, Clause, ClauseKind, Goal, Head, Segment } from '../../logic/horn.js';
import type { Point, Procedure } from '../../program/graph.js';
import type { Span } from '../../syntax/span.js';
import { Path } from './path.js';
import type { Signature } from './signature.js';

/** Where clauses arise, and what is assumed there. */
export interface Site {
  readonly owner: string;
  readonly span: Span;
  readonly path: Path;
  readonly shown: Clause['shown'];
}

/** The way to a return or a write. If nothing satisfies it, the clauses there hold for no good reason. */
export interface Probe {
  readonly point: Point;
  readonly body: readonly Segment[];
}

export interface WriteStep {
  readonly procedure: Procedure;
  readonly point: Point;
  readonly clauses: Clause[];
}

/** Collects the clauses of a system. */
export class Clauses {
  readonly all: Clause[] = [];
  readonly probes: Probe[] = [];
  readonly writeSteps = new Map<Point, WriteStep>();
  private readonly counts = new Map<string, number>();
  private readonly axioms: Segment;

  constructor(signature: Signature) {
    this.axioms = { facts: signature.axioms(), applications: [], waypoints: [] };
  }

  emptyPath(): Path {
    return new Path([this.axioms]);
  }

  /** Goals that the path assumes word for word need no clause. */
  demand(site: Site, kind: ClauseKind, goals: readonly Goal[], summary?: string): void {
    const open = goals.filter(({ formula }) => !site.path.has(formula));
    if (open.length === 0) return;
    const description = open.length > 1 && summary ? summary : open.map((goal) => goal.description).join(', and that ');
    this.add(site, kind, description, { kind: 'goals', goals: open });
  }

  derive(site: Site, kind: ClauseKind, description: string, application: Application): void {
    this.add(site, kind, description, { kind: 'relation', application });
  }

  /** Files the clauses that `add` makes under a step that writes shared memory. */
  forWrite(procedure: Procedure, point: Point, add: () => void): void {
    const first = this.all.length;
    add();
    const step = this.writeSteps.get(point) ?? { procedure, point, clauses: [] };
    step.clauses.push(...this.all.slice(first));
    this.writeSteps.set(point, step);
  }

  private add({ owner, span, path, shown }: Site, kind: ClauseKind, description: string, head: Head): void {
    const prefix = `${owner.slice(0, 60)}.${kind}`;
    // Some file systems ignore case.
    const count = (this.counts.get(prefix.toLowerCase()) ?? 0) + 1;
    this.counts.set(prefix.toLowerCase(), count);
    this.all.push({ id: `${prefix}.${count}`, kind, span, description, body: path.body(), head, shown });
  }
}
