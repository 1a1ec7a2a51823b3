// Turns the short arrays of a skip list or tree into a field or variable for each element, so that each can carry a flow.
import { MOST_LEVELS, towersOf } from '../../program/analysis/towers.js';
import type { Field, Struct } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Program } from '../../program/program.js';
import { elementType } from '../../program/traversal.js';
import { type Mutable, rewriting } from '../ghosts/editor.js';
import { specialise } from './specialise.js';
import { lengthOf } from './bucket-loops.js';
import { elementsOf, replaceElements } from './elements.js';
import { policyFor } from './level-policy.js';

const isArray = ({ type }: Field): boolean => type.kind === 'array';

/** False, with the program half rewritten, if a tower is too tall or some element cannot be told from the others. */
export function flattenTowers(program: Program): boolean {
  const towers = towersOf(program);
  if (towers.some((tower) => lengthOf(tower) > MOST_LEVELS)) return false;
  const isShort = (field: Field): boolean => isArray(field) && !field.ghost && lengthOf(field) <= MOST_LEVELS;
  const locals = program.structs.filter(({ local, fields }) => local && fields.length === 1 && fields.every(isShort));
  const nodes = [...new Set(towers.map(({ struct }) => struct))];
  const fields = new Map(
    nodes
      .flatMap((struct) => struct.fields.filter(isShort))
      .map((array) => [array, elementsOf(array, (name): Field => ({ ...array, name, type: elementType(array.type) }))]),
  );
  const split = new Set([...fields.keys(), ...locals.flatMap((struct) => struct.fields)]);
  const procedures = [program.initializer, ...program.operations];
  const policies = procedures.map((procedure) => policyFor(program, procedure, split));
  if (
    !procedures.every(
      (procedure, index) => specialise(procedure, policies[index]!) && replaceElements(procedure, fields, locals),
    )
  )
    return false;
  let isComplete = true;

  const scalar = rewriting((part): Expression | undefined => {
    if (part.kind !== 'element' || part.array.kind !== 'field' || !fields.has(part.array.field)) return undefined;
    const field = part.index.kind === 'int' && fields.get(part.array.field)![Number(part.index.value)];
    if (!field) isComplete = false;
    return field ? { kind: 'field', node: scalar(part.array.node), field } : undefined;
  });
  const { specification, invariants, hypotheses } = program;
  const written = specification.kind === 'set' ? specification.written : {};
  const claims = [...invariants.flatMap(({ claims }) => claims), ...hypotheses.flatMap(({ by }) => by)];
  for (const claim of [...claims, written.contains ?? [], written.outflow?.map(({ holds }) => holds) ?? []].flat())
    Object.assign(claim, { formula: scalar(claim.formula) });
  for (const hypothesis of hypotheses)
    Object.assign(hypothesis, { premises: hypothesis.premises.map(scalar), conclusion: scalar(hypothesis.conclusion) });
  for (const struct of nodes as Mutable<Struct>[]) {
    struct.fields = struct.fields.flatMap((field) => fields.get(field) ?? [field]);
    struct.fields.forEach((field, index) => Object.assign(field, { index }));
  }
  Object.assign(program, { structs: program.structs.filter((struct) => !locals.includes(struct)) });
  return isComplete;
}
