import { type Disjunction, irredundant, type Literal } from './implication.js';
import type { Vocabulary } from './vocabulary.js';

/** The candidates of a vocabulary that hold in every state seen so far, whether from a run or from a countermodel. */
export class Candidates {
  /** For each literal, a bit for each state in which it is false and has no excuse. */
  private readonly failures: bigint[];
  private readonly seen = new Set<string>();
  private everyState = 0n;
  private strongestKnown?: Disjunction[];

  constructor(readonly vocabulary: Vocabulary) {
    this.failures = new Array<bigint>(2 * vocabulary.atoms.length).fill(0n);
  }

  /** Drops the candidates that fail where the atoms have these values (0 or 1). */
  observe(values: Uint8Array): void {
    const key = Buffer.from(values.buffer, values.byteOffset, values.length).toString('latin1');
    if (this.seen.has(key)) return;
    const bit = 1n << BigInt(this.seen.size);
    this.seen.add(key);
    this.everyState |= bit;
    const holds = (literal: Literal): boolean => values[literal >> 1] !== (literal & 1);
    this.vocabulary.excuses.forEach((excuses, atom) => {
      if (!excuses.some(holds)) this.failures[2 * atom + values[atom]!]! |= bit;
    });
    this.strongestKnown = undefined;
  }

  survives(literals: Disjunction): boolean {
    return literals.reduce((states, literal) => states & this.failures[literal]!, this.everyState) === 0n;
  }

  /** Few surviving candidates that imply all the others. */
  strongest(): readonly Disjunction[] {
    const { vocabulary } = this;
    return (this.strongestKnown ??= irredundant(
      vocabulary.atoms.length,
      this.minimalSurvivors().map((literals) => vocabulary.excused(literals)),
      vocabulary.background,
    ));
  }

  private minimalSurvivors(): Disjunction[] {
    const { failures, everyState } = this;
    if (everyState === 0n) return [[]];
    const found: Disjunction[] = [];
    for (const family of this.vocabulary.families) {
      for (const literal of family.flat()) if (failures[literal] === 0n) found.push([literal]);
      // A literal that never fails is a candidate by itself, and one that always fails adds nothing.
      const lists = family.map((list) =>
        list.filter((literal) => failures[literal] !== 0n && failures[literal] !== everyState),
      );
      const extend = (chosen: Disjunction, states: bigint, from: number): void => {
        for (let position = from; position < lists.length; position++)
          for (const literal of lists[position]!) {
            const remaining = states & failures[literal]!;
            if (remaining === 0n) {
              const isMinimal =
                chosen.length < 2 ||
                chosen.every((left) => !this.survives([...chosen.filter((other) => other !== left), literal]));
              if (isMinimal) found.push([...chosen, literal]);
            } else if (remaining !== states && position + 1 < lists.length)
              extend([...chosen, literal], remaining, position + 1);
          }
      };
      extend([], everyState, 0);
    }
    return found;
  }
}
