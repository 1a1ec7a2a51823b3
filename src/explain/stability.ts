import type { Analysis } from '../encode/analysis.js';
import { negation, partsOf, pointee, published } from '../program/builders.js';
import type { Expression } from '../program/expression.js';
import { mapSubexpressions, someSubexpression, subexpressions, substitute } from '../program/traversal.js';
import { locationOf } from '../program/instructions.js';
import type { Finding } from '../prove/attempt.js';
import { factsOf, isBinary } from '../prove/wording/phrasing.js';

const HEAP_GHOSTS = ['flows', 'has-flow', 'flow-range', 'member', 'depth', 'state', 'collection'];

export const isHeapGhost = ({ kind }: Expression): boolean => HEAP_GHOSTS.includes(kind);
export const isPlace = (part: Expression) => part.kind === 'field' || part.kind === 'global';

export const isHeld = (fact: Expression): boolean =>
  isBinary(fact, '==') && fact.right.kind === 'constant' && fact.right.name === 'SELF';

function readNow(formula: Expression): Expression[] {
  if (formula.kind !== 'past') return [formula, ...subexpressions(formula).flatMap(readNow)];
  return [formula, ...partsOf(formula.body).flatMap((part) => (part.kind === 'now' ? readNow(part.operand) : []))];
}

/** The parts of a fact through which a step could break it. A bare `past` or `published` stays true. */
export const mayChange = (fact: Expression): Expression[] =>
  readNow(fact).slice(fact.kind === 'past' || fact.kind === 'published' ? 1 : 0);

const isOld = ({ kind }: Expression): boolean => kind === 'old';
const withoutOld = (part: Expression): Expression =>
  part.kind === 'old' ? part.operand : mapSubexpressions(part, withoutOld);

/** Says which facts the steps of other threads are known to keep. */
export class Stability {
  private readonly relies: readonly Finding[];

  constructor(
    private readonly analysis: Analysis,
    findings: readonly Finding[],
    private readonly keyOf: (formula: Expression) => string,
  ) {
    this.relies = findings.filter(({ role }) => role.kind === 'rely');
  }

  /** Whether a fact survives, given the keys of all facts that hold before the other threads run. */
  keeps(fact: Expression, known: ReadonlySet<string>): boolean {
    const isPrivate = (node: Expression): boolean => known.has(this.keyOf(negation(published(node))));
    if (isHeld(fact)) return true;
    const parts = mayChange(fact);
    const nodes = parts.filter((part) => part.kind === 'variable' && pointee(part));
    const promised = this.promises(nodes, known);
    if (promised.has(this.keyOf(fact))) return true;
    return parts.every((part) => {
      if (part.kind === 'published') return isPrivate(part.node);
      if (!isPlace(part)) return !isHeapGhost(part) && part.kind !== 'past';
      if (!this.analysis.mutable.has(locationOf(part)) || promised.has(`${this.keyOf(part)} stays`)) return true;
      return part.kind === 'field' && isPrivate(part.node);
    });
  }

  /** What Rely concludes of the globals and of these nodes, from premises that are known. */
  private promises(nodes: readonly Expression[], known: ReadonlySet<string>): Set<string> {
    const instances = this.relies.flatMap(({ subjects: [subject], facts }) => {
      if (!subject) return facts;
      const { type } = subject;
      return nodes
        .filter((node) => type.kind === 'pointer' && pointee(node) === type.struct)
        .flatMap((node) => facts.map((fact) => substitute(fact, new Map([[subject, node]]))));
    });
    return new Set(
      instances.flatMap((fact) => {
        const [premises, conclusion] = isBinary(fact, '==>') ? [factsOf([fact.left]), fact.right] : [[], fact];
        const holds = (premise: Expression): boolean =>
          this.isAboutBefore(premise) && known.has(this.keyOf(withoutOld(premise)));
        if (!premises.every(holds)) return [];
        if (!someSubexpression(conclusion, isOld)) return [this.keyOf(conclusion)];
        const isFrame =
          isBinary(conclusion, '==') && this.keyOf(conclusion.left) === this.keyOf(withoutOld(conclusion.right));
        return isFrame ? [`${this.keyOf(withoutOld(conclusion.left))} stays`] : [];
      }),
    );
  }

  private isAboutBefore(part: Expression): boolean {
    if (isOld(part)) return true;
    if (isHeapGhost(part) || (isPlace(part) && this.analysis.mutable.has(locationOf(part)))) return false;
    return subexpressions(part).every((child) => this.isAboutBefore(child));
  }
}
