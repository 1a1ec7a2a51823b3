// Finds the fields and globals whose values cannot matter to a proof, such as a counter that is only ever increased.
import { partsOf } from '../builders.js';
import type { Field, Global, Variable } from '../declarations.js';
import type { Expression, Place } from '../expression.js';
import type { Instruction } from '../graph.js';
import { expressionsOf, locationOf, nodeOf } from '../instructions.js';
import type { Program } from '../program.js';
import { elementType } from '../traversal.js';
import { localClaims } from './claims.js';

/** Whatever holds a value. */
export type Holder = Field | Global | Variable;

export function holderOf(expression: Expression): Holder | undefined {
  if (expression.kind === 'variable') return expression.variable;
  const isPlace = expression.kind === 'field' || expression.kind === 'global' || expression.kind === 'element';
  return isPlace ? locationOf(expression) : undefined;
}

/** Each holder that an instruction of the program's own assigns, with what it gets. */
export function assignmentsOf(instruction: Instruction): (readonly [Holder, Expression])[] {
  if (instruction.kind === 'write') return [[locationOf(instruction.place), instruction.value]];
  if (instruction.kind === 'read') return [[instruction.target, instruction.place]];
  return instruction.kind === 'assign' ? instruction.targets.map((to, index) => [to, instruction.values[index]!]) : [];
}

const addressOf = (place: Place): Expression[] =>
  [nodeOf(place), place.kind === 'element' ? place.index : undefined].filter((part) => part !== undefined);

/** What an instruction depends on whatever becomes of the values that it moves. */
function decisive(instruction: Instruction): readonly Expression[] {
  if (instruction.kind === 'read' || instruction.kind === 'write') return addressOf(instruction.place);
  return instruction.kind === 'assign' ? [] : expressionsOf(instruction);
}

/** The bools and integers in memory that reach no branch, address, result, ghost or annotation, nor these formulas. */
export function irrelevantLocations(program: Program, formulas: readonly Expression[]): Set<Field | Global> {
  const { initializer, operations, invariants, hypotheses, structs, globals } = program;
  const instructions = [initializer, ...operations].flatMap(({ points }) => points.map((point) => point.instruction));
  const holdersIn = (expression: Expression): Holder[] => partsOf(expression).flatMap((part) => holderOf(part) ?? []);
  const sources = new Map<Holder, Holder[]>();
  for (const [holder, value] of instructions.flatMap(assignmentsOf)) {
    if (!sources.has(holder)) sources.set(holder, []);
    sources.get(holder)!.push(...holdersIn(value));
  }

  const claims = [...invariants.flatMap(({ claims }) => claims), ...hypotheses.flatMap(({ by }) => by)];
  const stated = [
    ...formulas,
    ...claims.map(({ formula }) => formula),
    ...hypotheses.flatMap(({ premises, conclusion }) => [...premises, conclusion]),
    ...instructions.flatMap(decisive),
  ];
  const fields = structs.flatMap((struct) => struct.fields);
  const isData = ({ type, ghost }: Holder): boolean => !ghost && ['bool', 'int'].includes(elementType(type).kind);
  const relevant = new Set<Holder>([
    ...stated.flatMap(holdersIn),
    ...[...fields, ...globals, ...sources.keys()].filter((holder) => !isData(holder)),
    // Code reads a constant global in the middle of an expression.
    ...[...sources.values()].flat().filter((holder) => 'constant' in holder && holder.constant),
    // A local invariant must hold after any write to its node.
    ...(localClaims(program).length > 0 ? fields : []),
  ]);
  for (const holder of relevant) for (const source of sources.get(holder) ?? []) relevant.add(source);
  return new Set([...fields, ...globals].filter((location) => !relevant.has(location)));
}
