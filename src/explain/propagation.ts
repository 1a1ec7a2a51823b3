// The prover states its outline at cut points only. This carries it forward to the writes, by rules that need no solver
// and so find less than the prover knows. No verdict rests on it.
import { type Analysis, type Operation, sharedWriteOf } from '../encode/analysis.js';
import {
  locationsOf,
  negation,
  past,
  pointee,
  published,
  same,
  SELF,
  UNLOCKED,
  use,
  when,
} from '../program/builders.js';
import type { Field, Global, Variable } from '../program/declarations.js';
import type { Expression, Place } from '../program/expression.js';
import { someSubexpression, substitute, variablesOf } from '../program/traversal.js';
import type { Point } from '../program/graph.js';
import { locationOf, nodeOf } from '../program/instructions.js';
import { printExpression } from '../program/print.js';
import type { Attempt } from '../prove/attempt.js';
import { factsOf, simplified } from '../prove/wording/phrasing.js';
import { isHeapGhost, isHeld, isPlace, mayChange, Stability } from './stability.js';

export interface Fact {
  readonly formula: Expression;
  /** It belongs to an outline, which the prover has shown to survive other threads, and this one has not written since. */
  readonly outlined?: boolean;
  /** It says that this variable still equals what was assigned to it. */
  readonly defines?: readonly [Variable, Expression];
}

/** By a key that tells apart variables of the same name. */
export type Facts = ReadonlyMap<string, Fact>;

export function common([first = new Map(), ...others]: readonly Facts[]): Facts {
  const shared = [...first].filter(([key]) => others.every((other) => other.has(key)));
  const isOutlined = (key: string): boolean => [first, ...others].every((facts) => facts.get(key)!.outlined);
  return new Map(shared.map(([key, fact]) => [key, { ...fact, outlined: isOutlined(key) }]));
}

/** Replaces the chosen variables by what they are known to equal. */
export function expander(facts: Iterable<Fact>, isChosen: (variable: Variable) => boolean) {
  const values = new Map<Variable, Expression>();
  for (const { defines } of facts)
    if (defines && isChosen(defines[0])) values.set(defines[0], substitute(defines[1], values));
  return (formula: Expression): Expression => simplified(substitute(formula, values));
}

const definition = (variable: Variable, value: Expression): Fact => ({
  formula: same(value, use(variable)),
  defines: [variable, value],
});

const plain = (...formulas: readonly Expression[]): Fact[] => factsOf(formulas).map((formula) => ({ formula }));

const without = (facts: readonly Fact[], variables: readonly Variable[]): Fact[] =>
  facts.filter(({ formula }) => !variables.some((variable) => variablesOf(formula).has(variable)));

/** The fields and globals on which the abstract state depends. */
function abstractLocations({ abstraction }: Analysis, { flowModel }: Attempt): Set<Field | Global> {
  if (!flowModel) return locationsOf(abstraction.formulas);
  const { root, contains, outflow, value = contains } = flowModel;
  const read = locationsOf([root, contains.formula, value.formula, ...outflow.map(({ holds }) => holds.formula)]);
  return new Set([...read, ...outflow.map(({ field }) => field)]);
}

export class Propagation {
  private readonly arriving = new Map<Point, Facts[]>();
  private readonly numbers = new Map<Variable, number>();
  private readonly stability: Stability;
  private readonly abstract: ReadonlySet<Field | Global>;

  constructor(
    analysis: Analysis,
    private readonly operation: Operation,
    attempt: Attempt,
  ) {
    this.stability = new Stability(analysis, attempt.findings, this.keyOf);
    this.abstract = abstractLocations(analysis, attempt);
    const outlines = new Map(
      attempt.findings.flatMap(({ role, facts }) => (role.kind === 'outline' ? [[role.point, facts] as const] : [])),
    );
    for (const point of operation.procedure.points) {
      const outline = outlines.get(point);
      const written = point.instruction.kind === 'loop' ? point.instruction.invariants : [];
      const stated = plain(...(outline ?? []), ...written.map(({ formula }) => formula));
      if (outline) this.arriving.set(point, [this.keyed(stated.map((fact) => ({ ...fact, outlined: true })))]);
      const facts = this.after(point, [...this.before(point).values()]);
      point.successors.forEach((next, index) => {
        if (outlines.has(next)) return;
        const taken = this.keyed([...facts, ...this.outcome(point, index, facts)]);
        this.arriving.set(next, [...(this.arriving.get(next) ?? []), taken]);
      });
    }
  }

  /** What holds whenever a thread is about to execute the point. */
  before(point: Point): Facts {
    const ways = this.arriving.get(point) ?? [];
    const [first, second] = ways;
    if (!first || !second || ways.length > 2) return common(ways);
    return this.keyed([...common(ways).values(), ...this.byCases(first, second), ...this.byCases(second, first)]);
  }

  /** What one arm of an `if` has assigned, under the test that tells it from the other. */
  private byCases(arm: Facts, other: Facts): Fact[] {
    const expand = expander(arm.values(), ({ temporary }) => temporary);
    const test = [...arm.values()].find(({ formula }) => other.has(this.keyOf(negation(formula))))?.formula;
    const isSetInBoth = (variable: Variable): boolean =>
      [...other.values()].some(({ defines }) => defines?.[0] === variable);
    const own = [...arm].filter(
      ([key, { defines }]) => defines && !defines[0].temporary && isSetInBoth(defines[0]) && !other.has(key),
    );
    return test ? plain(...own.map(([, { formula }]) => when(expand(test), expand(formula)))) : [];
  }

  private readonly keyOf = (formula: Expression): string =>
    printExpression(simplified(formula), (variable) => {
      if (!this.numbers.has(variable)) this.numbers.set(variable, this.numbers.size);
      return `#${this.numbers.get(variable)}`;
    });

  private keyed(facts: readonly Fact[]): Facts {
    const keyed = new Map<string, Fact>();
    for (const fact of facts) {
      const key = this.keyOf(fact.formula);
      keyed.set(key, { ...keyed.get(key), ...fact });
    }
    return keyed;
  }

  private outcome({ instruction }: Point, index: number, facts: readonly Fact[]): Fact[] {
    if (instruction.kind !== 'branch') return [];
    const condition = index === 0 ? instruction.condition : negation(instruction.condition);
    return plain(expander(facts, ({ temporary, type }) => temporary || type.kind === 'bool')(condition), condition);
  }

  private after(point: Point, facts: readonly Fact[]): readonly Fact[] {
    const { instruction } = point;
    switch (instruction.kind) {
      case 'begin':
        return this.afterOthers(facts);
      case 'assign':
        return this.assigned(point, facts, instruction.targets, instruction.values);
      case 'read':
        return this.assigned(point, facts, [instruction.target], [instruction.place]);
      case 'havoc':
        return without(facts, [instruction.target]);
      case 'allocate':
        return [...without(facts, [instruction.target]), ...plain(negation(published(use(instruction.target))))];
      case 'write':
        return this.stored(point, facts, instruction.place, instruction.value);
      case 'lock':
        // Taking a free lock releases none.
        return [
          ...facts.filter(({ formula }) => isHeld(formula)),
          ...this.stored(point, facts, instruction.place, SELF),
        ];
      case 'unlock':
        return this.stored(point, facts, instruction.place, UNLOCKED).slice(0, -1);
      case 'ghost': {
        const { ghost } = instruction;
        return ghost.kind === 'variable'
          ? without(facts, [ghost.variable])
          : this.afterSharedWrite(facts, locationOf(ghost), false);
      }
      case 'stub':
        return this.afterSharedWrite(facts, instruction.field, false);
      case 'assume':
      case 'assert':
        return [...facts, ...plain(instruction.formula)];
      default:
        return facts;
    }
  }

  /** What other threads may break is still true of the past. */
  private afterOthers(facts: readonly Fact[]): Fact[] {
    const known = new Set(facts.map(({ formula }) => this.keyOf(formula)));
    const isUnpublished = (part: Expression): boolean =>
      !!pointee(part) && known.has(this.keyOf(negation(published(part))));
    return facts.flatMap((fact) => {
      const { formula, outlined } = fact;
      if (outlined || this.stability.keeps(formula, known)) return [fact];
      return someSubexpression(formula, (part) => part.kind === 'past' || isUnpublished(part))
        ? []
        : plain(past(formula));
    });
  }

  /** A variable that is copied and then dies passes its facts on, as the result of a helper does. */
  private assigned(point: Point, facts: readonly Fact[], targets: readonly Variable[], values: readonly Expression[]) {
    const live = this.operation.liveAt(point.successors[0]!);
    const renamed = new Map<Variable, Expression>();
    const defined = targets.flatMap((target, index) => {
      const value = values[index]!;
      if (targets.some((other) => variablesOf(value).has(other))) return [];
      if (value.kind !== 'variable' || live.includes(value.variable) || renamed.has(value.variable))
        return [definition(target, value)];
      renamed.set(value.variable, use(target));
      return [];
    });
    return [...without(facts, targets), ...defined].map(({ formula, outlined, defines }): Fact => {
      if (!defines) return { formula: substitute(formula, renamed), outlined };
      const successor = renamed.get(defines[0]);
      const variable = successor?.kind === 'variable' ? successor.variable : defines[0];
      return { ...definition(variable, substitute(defines[1], renamed)), outlined };
    });
  }

  /** The last fact is the one about the place. */
  private stored(point: Point, facts: readonly Fact[], place: Place, value: Expression): Fact[] {
    const location = locationOf(place);
    const isForeign = (part: Expression): boolean => !pointee(part) || !this.operation.ownership.mayBeOwn(part);
    const mayAlias = (part: Expression): boolean =>
      part.kind === 'field' &&
      part.field === location &&
      (part.node.kind !== 'variable' || this.operation.ownership.mayBeOwn(part.node));
    const kept = sharedWriteOf(this.operation, point)
      ? this.afterSharedWrite(facts, location, [value, nodeOf(place) ?? value].every(isForeign))
      : facts.filter(({ formula }) => !mayChange(formula).some(mayAlias));
    return [...kept, { formula: simplified(same(place, value)) }];
  }

  /** A write `sparesOwn` nodes if neither its node nor its value can be one. */
  private afterSharedWrite(facts: readonly Fact[], location: Field | Global, sparesOwn: boolean): Fact[] {
    const known = new Set(facts.map(({ formula }) => this.keyOf(formula)));
    const isSpared = (part: Expression): boolean =>
      sparesOwn &&
      (part.kind === 'field' || part.kind === 'published') &&
      known.has(this.keyOf(negation(published(part.node))));
    const isAbstract = (part: Expression): boolean =>
      isHeapGhost(part) || (part.kind === 'variable' && this.operation.contract.updates.has(part.variable));
    const isAffected = (part: Expression): boolean =>
      (isPlace(part) && locationOf(part) === location) ||
      (part.kind === 'published' && location.type.kind === 'pointer') ||
      part.kind === 'past' ||
      (isAbstract(part) && this.abstract.has(location));
    const survives = ({ formula }: Fact): boolean =>
      !mayChange(formula).some((part) => isAffected(part) && !isSpared(part));
    return facts.filter(survives).map((fact) => ({ ...fact, outlined: false }));
  }
}
