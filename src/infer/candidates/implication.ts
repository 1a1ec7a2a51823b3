/** Twice an atom's number, plus one if negated. */
export type Literal = number;
export type Disjunction = readonly Literal[];

export const negate = (literal: Literal): Literal => literal ^ 1;

/** A growing set of propositional clauses that answers "does this follow?" by unit propagation. */
class Propagator {
  private readonly containing: Disjunction[][];
  private readonly isTrue: Uint8Array;
  private readonly trail: Literal[] = [];
  isContradictory = false;

  constructor(atoms: number) {
    this.containing = Array.from({ length: 2 * atoms }, () => []);
    this.isTrue = new Uint8Array(2 * atoms);
  }

  /** Adds a clause, and returns it without the literals that are already false. */
  add(clause: Disjunction): Disjunction {
    const open = clause.filter((literal) => !this.isTrue[negate(literal)]);
    if (open.length > 1) for (const literal of open) this.containing[literal]!.push(open);
    else if (open.length === 0 || this.conflicts(open)) this.isContradictory = true;
    return open;
  }

  remove(clause: Disjunction): void {
    for (const literal of clause)
      this.containing[literal] = this.containing[literal]!.filter((other) => other !== clause);
  }

  implies(clause: Disjunction, ignored?: Disjunction): boolean {
    const level = this.trail.length;
    const result = this.conflicts(clause.map(negate), ignored);
    while (this.trail.length > level) this.isTrue[this.trail.pop()!] = 0;
    return result;
  }

  private conflicts(assumed: readonly Literal[], ignored?: Disjunction): boolean {
    const { isTrue, trail } = this;
    const set = (literal: Literal): void => {
      isTrue[literal] = 1;
      trail.push(literal);
    };
    let next = trail.length;
    for (const literal of assumed) {
      if (isTrue[negate(literal)]) return true;
      if (!isTrue[literal]) set(literal);
    }
    for (; next < trail.length; next++)
      for (const clause of this.containing[negate(trail[next]!)]!) {
        if (clause === ignored) continue;
        let open = 0;
        let last = 0;
        for (const literal of clause) {
          if (isTrue[negate(literal)]) continue;
          open += isTrue[literal] ? 2 : 1;
          last = literal;
        }
        if (open === 0) return true;
        if (open === 1) set(last);
      }
    return false;
  }
}

/** Few of the clauses that, with the background, imply them all. Shorter and earlier ones are preferred. */
export function irredundant(
  atoms: number,
  clauses: readonly Disjunction[],
  background: readonly Disjunction[],
): Disjunction[] {
  const known = new Propagator(atoms);
  for (const clause of background) known.add(clause);
  const kept: Disjunction[] = [];
  for (const clause of clauses.toSorted((a, b) => a.length - b.length)) {
    if (known.implies(clause)) continue;
    kept.push(known.add(clause));
    if (known.isContradictory) return [[]];
  }
  // A late unit may have fired an earlier clause, which would then seem implied by its own consequence.
  if (kept.some((clause, index) => clause.length === 1 && index > 0 && kept[index - 1]!.length > 1))
    return irredundant(atoms, kept, background);
  return kept
    .toReversed()
    .filter((clause) => {
      const isNeeded = clause.length === 1 || !known.implies(clause, clause);
      if (!isNeeded) known.remove(clause);
      return isNeeded;
    })
    .reverse();
}
