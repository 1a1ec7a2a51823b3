import type { Application, Segment, Waypoint } from '../../logic/horn.js';
import { and, FALSE, implies, or, type Term, TRUE } from '../../logic/term.js';
import type { Span } from '../../syntax/span.js';

/** The assumptions gathered on the way to a program point: the body of the clauses that arise there. */
export class Path {
  private facts: Term[] = [];
  private applications: Application[] = [];
  private waypoints: Waypoint[] = [];

  constructor(
    private segments: readonly Segment[],
    private readonly seen = new Set<Term | string>(),
  ) {}

  /**
   * One path for several that meet. What they do not share holds under a selector for each, one of which is true.
   * Values that differ must be chosen by the first true selector.
   */
  static merge(paths: readonly Path[], selectors: readonly Term[]): Path {
    const bodies = paths.map((path) => path.body());
    let shared = 0;
    while (bodies.every((body) => shared < body.length && body[shared] === bodies[0]![shared])) shared++;
    const seen = [...paths[0]!.seen].filter((item) => paths.every((path) => path.seen.has(item)));
    const merged = new Path(bodies[0]!.slice(0, shared), new Set(seen));
    merged.assume(or(...selectors));
    for (const segment of new Set(bodies.flatMap((body) => body.slice(shared)))) {
      const taken = or(...selectors.filter((_, index) => bodies[index]!.includes(segment)));
      merged.assume(implies(taken, and(...segment.facts)));
      for (const application of segment.applications)
        merged.apply({ ...application, guard: and(taken, application.guard) });
      for (const waypoint of segment.waypoints)
        merged.waypoints.push({ ...waypoint, taken: and(taken, waypoint.taken) });
    }
    return merged;
  }

  assume(...facts: readonly Term[]): void {
    for (const fact of facts) if (fact !== TRUE && this.isFirst(fact)) this.facts.push(fact);
  }

  apply(...applications: readonly Application[]): void {
    this.applications.push(...applications.filter(({ guard }) => guard !== FALSE));
  }

  pass(span: Span, remark = ''): void {
    this.waypoints.push({ span, remark, taken: TRUE });
  }

  has(fact: Term): boolean {
    return fact === TRUE || this.seen.has(fact);
  }

  /** True only the first time that this path is asked about the item. */
  isFirst(item: Term | string): boolean {
    return this.seen.size < this.seen.add(item).size;
  }

  body(): readonly Segment[] {
    const { facts, applications, waypoints } = this;
    if (facts.length + applications.length + waypoints.length > 0) {
      this.segments = [...this.segments, { facts, applications, waypoints }];
      [this.facts, this.applications, this.waypoints] = [[], [], []];
    }
    return this.segments;
  }

  fork(): Path {
    return new Path(this.body(), new Set(this.seen));
  }
}
