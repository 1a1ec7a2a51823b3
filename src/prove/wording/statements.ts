// The facts of a relation as text, each under the words for what it is about.
import { all, ghost, SELF, use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { printType } from '../../program/print.js';
import type { Program } from '../../program/program.js';
import { substitute } from '../../program/traversal.js';
import type { CallsRole, Finding } from '../attempt.js';
import { affirmative } from './implications.js';
import { factsOf, mentionedIn, Phrasing, plainName } from './phrasing.js';
import { groupBy, located, whereabouts, type Region } from './resting-places.js';

export interface Statement {
  /** Such as "every published Node* x". */
  readonly about: string;
  readonly facts: readonly string[];
}

type Facts = Omit<Finding, 'relation'>;

export function quantified(variables: readonly Variable[], phrasing: Phrasing, state = 'published'): string {
  const each = (variable: Variable): string =>
    `every ${variable.type.kind === 'pointer' ? `${state} ` : ''}${printType(variable.type)} ${phrasing.name(variable)}`;
  return variables.map(each).join(', ') || 'the globals';
}

/** A formula about calls that rest at these points, in the names of their variables there. */
export function inOwnNames({ calls, rests }: CallsRole, points: readonly number[], formula: Expression): Expression {
  const names = new Map<Variable, Expression>();
  calls.forEach(({ self, slots }, call) => {
    names.set(self, call === 0 ? SELF : use(ghost('other.SELF', self.type)));
    rests[points[call]!]!.record.forEach((variable, slot) => {
      if (!variable) return;
      names.set(slots[slot]!, use(call === 0 ? variable : ghost(`other.${plainName(variable)}`, variable.type)));
    });
  });
  return substitute(formula, names);
}

const locatedIn = ({ calls, rests }: CallsRole, fact: Expression) =>
  located(
    fact,
    calls.map(({ at }) => at),
    rests.length,
  );

/** What a relation on one call says while that rests at a point. */
export const factsAt = (role: CallsRole, point: number, facts: readonly Expression[]): Expression[] =>
  facts
    .map((fact) => locatedIn(role, fact))
    .filter(({ regions }) => regions.some(([points]) => points!.includes(point)))
    .map(({ body }) => body);

function aboutCalls(program: Program, role: CallsRole, region: Region, bodies: readonly Expression[]): Statement {
  const points = region.map(([point]) => point!);
  const [first, second] = region.map((some) => whereabouts(role.rests, some));
  const subjects = role.others.filter((subject) => mentionedIn(bodies).has(subject));
  // One substitution for all, so that each variable is named once.
  const formula = inOwnNames(role, points, all(bodies));
  const phrasing = new Phrasing(program, [...new Set([...subjects, ...mentionedIn([formula])])]);
  const facts = phrasing.facts(factsOf([formula]).map(affirmative));
  const calls = second ? `while one call is ${first} and another ${second}` : `while a call is ${first}`;
  const each = subjects.length > 0 ? [`for ${quantified(subjects, phrasing)}`] : [];
  return { about: [calls, ...each, ...phrasing.glossary.map((sentence) => `where ${sentence}`)].join(', '), facts };
}

function callStatements(program: Program, role: CallsRole, facts: readonly Expression[]): Statement[] {
  const own = role.calls.flatMap(({ self, slots }) => [self, ...slots]);
  const claims = facts.flatMap((fact) => {
    const { body, regions } = locatedIn(role, fact);
    // What mentions neither call says the same with the two swapped.
    const isSymmetric = !own.some((variable) => mentionedIn([body]).has(variable));
    const isRepeat = (region: Region, index: number): boolean =>
      isSymmetric && regions.slice(0, index).some((earlier) => earlier.join(' ') === region.toReversed().join(' '));
    return regions.filter((region, index) => !isRepeat(region, index)).map((region) => ({ body, region }));
  });
  return groupBy(claims, ({ region }) => region.join(' ')).map((alike) =>
    aboutCalls(
      program,
      role,
      alike[0]!.region,
      alike.map(({ body }) => body),
    ),
  );
}

export function phrasingOf(program: Program, { role, subjects }: Facts): Phrasing {
  return role.kind === 'outline' ? Phrasing.within(program, role.procedure, subjects) : new Phrasing(program, subjects);
}

function subjectOf({ role, subjects, facts }: Facts, phrasing: Phrasing): string {
  if (role.kind === 'outline') return `the outline of ${role.procedure.name} at line ${role.point.span.start.line}`;
  const mentioned = mentionedIn(facts);
  const text = quantified(
    subjects.filter((subject) => mentioned.has(subject)),
    phrasing,
  );
  const [from, to] = subjects.map(phrasing.name);
  return role.kind === 'lemma' ? `${text}, if chain(${from}, ${to})` : text;
}

/** A relation on running calls gives one statement for each place at which they may be, and any other gives one. */
export function statementsOf(program: Program, finding: Facts): Statement[] {
  if (finding.role.kind === 'calls') return callStatements(program, finding.role, finding.facts);
  const phrasing = phrasingOf(program, finding);
  return [{ about: subjectOf(finding, phrasing), facts: phrasing.facts(factsOf(finding.facts).map(affirmative)) }];
}
