// What is known of the variables at a point: the expressions that they equal, and the conditions that were tested.
import { isNull, negation, partsOf, truth, use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { assignedVariables, nodeOf } from '../../program/instructions.js';
import { substitute, typeOf, variablesOf } from '../../program/traversal.js';
import { keyOf, simplified } from './algebra.js';

interface Fact {
  readonly subject: Expression;
  readonly value: Expression;
  readonly key: string;
  /** An assignment to any of these ends it. */
  readonly mentions: ReadonlySet<Variable>;
}

/** By the variable, or by the key of the condition. */
export type Facts = ReadonlyMap<Variable | string, Fact>;

const LARGEST_VALUE = 24;
const MOST_FACTS = 64;

const fact = (subject: Expression, value: Expression): Fact => ({
  subject,
  value,
  key: keyOf(value),
  mentions: new Set([...variablesOf(subject), ...variablesOf(value)]),
});

/** The user's variables are replaced only by literals and by each other, so that proofs and traces keep their names. */
function isBetter(variable: Variable, value: Expression): boolean {
  if (variable.temporary) return true;
  return value.kind === 'variable' ? !value.variable.temporary : variablesOf(value).size === 0;
}

/** The expression as it is best written here. */
export function rewritten(expression: Expression, facts: Facts): Expression {
  const settled = resolved(expression, facts);
  if (settled.kind === 'bool' || settled.kind === 'int') return settled;
  return simplified(expression, (part) => {
    const value = part.kind === 'variable' ? facts.get(part.variable)?.value : tested(part, facts);
    return value && (part.kind !== 'variable' || isBetter(part.variable, value)) ? value : undefined;
  });
}

/** The expression with its variables replaced by what they were assigned, `depth` times over. */
export function resolved(expression: Expression, facts: Facts, depth = 3): Expression {
  return simplified(expression, (part) => {
    const value = part.kind === 'variable' ? facts.get(part.variable)?.value : tested(part, facts);
    return value && depth > 0 ? resolved(value, facts, depth - 1) : value;
  });
}

const tested = (part: Expression, facts: Facts): Expression | undefined =>
  part.kind === 'binary' && typeOf(part).kind === 'bool' ? facts.get(keyOf(part))?.value : undefined;

/** After a test of the condition had this outcome. */
export function assuming(facts: Facts, condition: Expression, outcome: boolean): Facts {
  const known = new Map(facts);
  const learn = (part: Expression, holds: boolean): void => {
    if (part.kind === 'unary') return learn(part.operand, !holds);
    if (part.kind === 'variable') known.set(part.variable, fact(part, truth(holds)));
    if (part.kind !== 'binary') return;
    if (part.operator === (holds ? '&&' : '||')) for (const side of [part.left, part.right]) learn(side, holds);
    const swapped =
      part.operator === '==' || part.operator === '!=' ? [{ ...part, left: part.right, right: part.left }] : [];
    for (const form of [part, ...swapped]) {
      const opposite = negation(form);
      known.set(keyOf(form), fact(form, truth(holds)));
      if (opposite.kind === 'binary') known.set(keyOf(opposite), fact(opposite, truth(!holds)));
    }
  };
  learn(resolved(condition, facts), outcome);
  learn(condition, outcome);
  return known;
}

export function after(instruction: Instruction, before: Facts): Facts {
  if (instruction.kind === 'assert') return assuming(before, instruction.formula, true);
  // An access through NULL ends the execution.
  const node = 'place' in instruction ? nodeOf(instruction.place) : undefined;
  const facts =
    node?.kind === 'variable' && !before.has(keyOf(isNull(node))) ? assuming(before, isNull(node), false) : before;
  const assigned = assignedVariables(instruction);
  if (assigned.length === 0) return facts;

  // What was known of a variable's old value stays true of a copy of it.
  const copies = new Map<Variable, Expression>();
  for (const { subject, value } of facts.values())
    if (
      subject.kind === 'variable' &&
      value.kind === 'variable' &&
      assigned.includes(value.variable) &&
      !assigned.includes(subject.variable)
    )
      if (!copies.has(value.variable) || !subject.variable.temporary) copies.set(value.variable, subject);
  const known = new Map<Variable | string, Fact>();
  const survives = (mentions: ReadonlySet<Variable>): boolean => !assigned.some((variable) => mentions.has(variable));
  for (const [name, one] of [...facts].slice(-MOST_FACTS)) {
    if (survives(one.mentions)) known.set(name, one);
    else if (copies.size > 0 && (typeof name === 'string' || !assigned.includes(name))) {
      const moved = fact(substitute(one.subject, copies), substitute(one.value, copies));
      if (survives(moved.mentions) && moved.key !== keyOf(moved.subject))
        known.set(typeof name === 'string' ? keyOf(moved.subject) : name, moved);
    }
  }
  if (instruction.kind === 'allocate') return assuming(known, isNull(use(instruction.target)), false);
  if (instruction.kind === 'assign')
    instruction.targets.forEach((target, at) => {
      const value = rewritten(instruction.values[at]!, facts);
      if (survives(variablesOf(value)) && partsOf(value).length <= LARGEST_VALUE)
        known.set(target, fact(use(target), value));
    });
  return known;
}

export const shared = (a: Facts, b: Facts): Facts =>
  a === b ? a : new Map([...a].filter(([subject, { key }]) => b.get(subject)?.key === key));
