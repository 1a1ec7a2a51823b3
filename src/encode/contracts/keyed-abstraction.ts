// Sets and maps whose state is read off the flow.
import { ghost, member, negation, use, when } from '../../program/builders.js';
import { INT, type StateVariable } from '../../program/declarations.js';
import type { Procedure } from '../../program/graph.js';
import { expressionsOf } from '../../program/instructions.js';
import type { FlowModel, Program, SetSpecification, UserSpecification } from '../../program/program.js';
import { elementType, someSubexpression } from '../../program/traversal.js';
import type { Abstraction } from './abstraction.js';
import { isKey } from './entries.js';
import { keyedContract, mayAct } from './keyed-contract.js';
import { type KeyedOperation, keyedOperation, LEAST, MAINTENANCE, setOperation } from './keyed-operation.js';

function keyedAbstraction(
  operations: ReadonlyMap<Procedure, KeyedOperation>,
  written: Partial<FlowModel>,
  collection?: StateVariable,
): Abstraction {
  const key = ghost('anyKey', INT);
  const { root, contains, outflow = [] } = written;
  const map = collection?.type.kind === 'map' ? collection : undefined;
  const where = (test: (operation: KeyedOperation, procedure: Procedure) => boolean): Procedure[] =>
    [...operations].filter(([procedure, operation]) => test(operation, procedure)).map(([procedure]) => procedure);
  const isLookup = ({ key, present, absent }: KeyedOperation, { parameters }: Procedure): boolean => {
    const [yes, no] = [present.results[0], absent.results[0]];
    const tells = yes?.kind === 'bool' && no?.kind === 'bool' && yes.value && !no.value;
    return (
      tells &&
      parameters.length === 1 &&
      key === parameters[0] &&
      !mayAct(present, true, !!map) &&
      !mayAct(absent, false, !!map)
    );
  };
  const isEmpty = when(isKey(use(key)), negation(member(use(key))));
  return {
    contractOf: (procedure) => keyedContract(procedure, operations.get(procedure) ?? MAINTENANCE, collection),
    initially: {
      universals: [key],
      demands: [{ formula: isEmpty, description: `the ${map ? 'map' : 'set'} is empty after __init__` }],
    },
    values: new Map(),
    formulas: [root, contains?.formula, ...outflow.map(({ holds }) => holds.formula)].filter((part) => !!part),
    keyed: { written, collection, map, lookups: where(isLookup), ofLeast: where(({ key }) => key === LEAST) },
    stepsLookBack: false,
  };
}

export function setAbstraction({ roles, written }: SetSpecification): Abstraction {
  const operations = [...roles].map(
    ([procedure, role]) => [procedure, setOperation(role, procedure.parameters[0])] as const,
  );
  return keyedAbstraction(new Map(operations), written);
}

/** Whether the user has begun a proof in which the state of the specification is a ghost. */
function treatsStateAsGhost({ initializer, operations, invariants, hypotheses }: Program): boolean {
  const instructions = [initializer, ...operations].flatMap(({ points }) => points.map((point) => point.instruction));
  const formulas = [
    ...instructions.flatMap(expressionsOf),
    ...[...invariants.flatMap(({ claims }) => claims), ...hypotheses.flatMap(({ by }) => by)].map(
      ({ formula }) => formula,
    ),
    ...hypotheses.flatMap(({ premises, conclusion }) => [...premises, conclusion]),
  ];
  return (
    instructions.some(({ kind }) => kind === 'effect') ||
    invariants.some(({ integers }) => integers?.length) ||
    formulas.some((formula) => someSubexpression(formula, ({ kind }) => kind === 'state'))
  );
}

/** For a `spec` of one set or map, kept in nodes, in which each operation is about one key or the least. */
export function collectionAbstraction(program: Program, specification: UserSpecification): Abstraction | undefined {
  const [first, ...others] = specification.state;
  if (!first || others.length > 0 || !['set', 'map'].includes(first.variable.type.kind)) return undefined;
  if (first.initial.kind !== 'collection' || first.initial.method !== 'empty') return undefined;
  if (specification.abstraction || specification.helping || treatsStateAsGhost(program)) return undefined;
  const isLinked = program.structs.some((struct) =>
    struct.fields
      .map(({ type }) => elementType(type))
      .some((type) => type.kind === 'pointer' && type.struct === struct),
  );
  if (!isLinked) return undefined;
  const operations = new Map<Procedure, KeyedOperation>();
  for (const [procedure, sequential] of specification.operations) {
    const operation = keyedOperation(sequential);
    if (!operation) return undefined;
    operations.set(procedure, operation);
  }
  return keyedAbstraction(operations, {}, first.variable);
}
