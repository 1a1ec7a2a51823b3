// What the chosen ghosts and abstraction add to the grammar.
import type { Operation } from '../../encode/analysis.js';
import {
  all,
  binary,
  fieldOf,
  flows,
  literal,
  choice,
  member,
  partsOf,
  pointee,
  same,
  truth,
  use,
  locationsOf,
} from '../../program/builders.js';
import type { Field, Global, Struct, Variable } from '../../program/declarations.js';
import type { Expression, NamedPlace } from '../../program/expression.js';
import { locationOf } from '../../program/instructions.js';
import { assignmentsOf, holderOf, type Holder } from '../../program/analysis/relevance.js';
import type { FlowModel, Program } from '../../program/program.js';
import { sameType, substitute, typeOf, variablesOf } from '../../program/traversal.js';
import { hadFlow } from '../candidates/hypotheses.js';
import { ofType, placesFrom, type Grammar } from '../learner/grammar.js';
import type { Ghosted } from './choice.js';
import type { Point, Procedure } from '../../program/graph.js';
import { predictedResult } from '../calls/prediction.js';

export interface Hints {
  /** Ghosts that only the atoms below speak of. */
  readonly hidden: ReadonlySet<Field | Global>;
  /** Further terms over the globals. */
  readonly terms: readonly Expression[];
  /** Integers at which the abstract state changes. */
  readonly indices: readonly Expression[];
  /** The integers of the abstract state. */
  readonly numbers: readonly Expression[];
  /** That an integer of the abstract state which no operation changes has its first value. */
  readonly aboutGlobals: readonly Expression[];
  readonly flowing?: Struct;
  aboutNode(node: Expression): Expression[];
  aboutIndex(
    index: Expression,
    arrays: readonly Expression[],
    globals: readonly Expression[],
    grammar: Grammar,
  ): Expression[];
  aboutCall(operation: Operation, live: readonly Variable[], grammar: Grammar): Expression[];
  /** How the result that a call is heading for stands to the abstract state, and to any `value` in between. */
  aboutPrediction(operation: Operation, point: Point, value: Expression): Expression[];
}

const MOST_WITNESSES = 24;
const ONE = literal(1n);
const element = (array: NamedPlace, index: Expression): Expression => ({ kind: 'element', array, index });

/** The past states that might justify what an operation is going to return. */
function witnessesOf(
  { procedure }: Operation,
  witness: (results: readonly Expression[]) => Expression,
  live: readonly Variable[],
  grammar: Grammar,
): Expression[] {
  const returned = procedure.points.flatMap(({ instruction }) =>
    instruction.kind === 'return' ? [instruction.values] : [],
  );
  if (!returned[0]) return [];
  const locals = live.filter(({ ghost }) => !ghost).map(use);
  const numbers = ofType([...locals, ...placesFrom(grammar, locals, 1)], 'int');
  const options = returned[0].map((first, position) => {
    if (typeOf(first).kind === 'bool') return [truth(true), truth(false)];
    const values = returned.map((results) => results[position]!);
    const quantities = values.map((value) => grammar.quantities.of(value));
    const literals = new Set([0n, ...values.flatMap((value) => (value.kind === 'int' ? [value.value] : []))]);
    return [
      ...[...literals].map(literal),
      ...numbers.filter((number) => quantities.includes(grammar.quantities.of(number))),
    ];
  });
  const tuples = options.reduce<Expression[][]>(
    (found, list) => found.flatMap((tuple) => list.map((value) => [...tuple, value])),
    [[]],
  );
  return tuples.slice(0, MOST_WITNESSES).map(witness);
}

function firstValues({ initializer, operations }: Program, numbers: readonly Expression[]): Expression[] {
  const assignmentsTo = (number: Expression, { points }: Procedure): Expression[] =>
    points.flatMap(({ instruction: step }) =>
      step.kind === 'ghost' && holderOf(step.ghost) === holderOf(number) ? [same(number, step.value)] : [],
    );
  return numbers
    .filter((number) => operations.every((operation) => assignmentsTo(number, operation).length === 0))
    .flatMap((number) => assignmentsTo(number, initializer));
}

/** Whether operations ever set the number back, by a remainder or to a literal, rather than just count on. */
export function wraps({ operations }: Program, number: Holder): boolean {
  const assignments = operations.flatMap(({ points }) =>
    points.flatMap(({ instruction }) => assignmentsOf(instruction)),
  );
  const holders = new Set([number]);
  for (const holder of holders)
    for (const [, value] of assignments.filter(([target]) => target === holder)) {
      if (
        value.kind === 'int' ||
        partsOf(value).some((part) => part.kind === 'conditional' || (part.kind === 'binary' && part.operator === '%'))
      )
        return true;
      for (const part of partsOf(value)) holders.add(holderOf(part) ?? number);
    }
  return false;
}

export function hintsOf({ program, abstractState, positions, views }: Ghosted, model?: FlowModel): Hints {
  const collections = [...(abstractState?.collections.values() ?? [])];
  const sequences = collections.filter(({ start }) => start);
  const numbers = ofType(abstractState?.scalars ?? [], 'int');
  const flowing = model && pointee(model.root);

  const viewsOf = (node: Expression): Expression[] =>
    views.flatMap((view) =>
      sameType(view.node.type, typeOf(node))
        ? view.atoms.map((atom) => substitute(atom, new Map([[view.node, node]])))
        : [],
    );

  const positionsOf = (node: Expression): Expression[] =>
    positions
      .filter(({ position }) => position.struct === pointee(node))
      .flatMap(({ sequence, position, carriers }) => {
        const { start, end, values } = abstractState!.collections.get(sequence)!;
        const at = fieldOf(node, position);
        const isLatest = same(element({ kind: 'global', global: carriers }, at), node);
        const data = position.struct.fields.filter(({ type, ghost }) => type.kind === 'int' && !ghost);
        return [
          isLatest,
          same(at, binary(start!, '+', ONE)),
          all([binary(start!, '<', at), binary(at, '<=', end), isLatest]),
          ...data.map((field) => same(fieldOf(node, field), element(values!, binary(at, '-', ONE)))),
        ];
      });

  /** An array may hold a sequence's items in order, each at its position or counted from an index in a global. */
  const aboutIndex: Hints['aboutIndex'] = (index, arrays, globals, { quantities }) =>
    sequences.flatMap(({ start, end, values }) => {
      const item = element(values!, index);
      const firsts = globals.filter(
        (term) =>
          (term.kind === 'global' || term.kind === 'field') &&
          !locationOf(term).ghost &&
          quantities.of(term) === quantities.of(index),
      );
      const cells = arrays.flatMap((array) => {
        const type = typeOf(array);
        if (type.kind !== 'array' || !type.length) return [];
        const length = literal(BigInt(type.length));
        // A remainder costs the solver far more than one subtraction.
        const fromFirsts = firsts.map((first) => {
          const offset = binary(binary(first, '+', index), '-', start!);
          return wraps(program, locationOf(first as NamedPlace))
            ? choice(binary(offset, '<', length), offset, binary(offset, '-', length))
            : undefined;
        });
        const counted = fromFirsts.includes(undefined) ? [binary(index, '%', length)] : [];
        return [index, ...counted, ...fromFirsts.filter((offset) => offset !== undefined)].map((at) =>
          element(array as NamedPlace, at),
        );
      });
      const stored = ofType(cells, 'int').filter((cell) => quantities.of(cell) === quantities.of(item));
      return [all([binary(start!, '<=', index), binary(index, '<', end)]), ...stored.map((cell) => same(cell, item))];
    });

  const aboutPrediction: Hints['aboutPrediction'] = ({ procedure }, point, value) => {
    const [witness, predicted] = [abstractState?.witnesses.get(procedure), predictedResult(point)];
    if (
      !witness ||
      !predicted ||
      typeOf(predicted).kind !== 'int' ||
      variablesOf(predicted).size === 0 ||
      locationsOf([predicted]).size === 0
    )
      return [];
    const pairs = [
      [predicted, value],
      ...numbers.flatMap((number) => [
        [predicted, number],
        [value, number],
      ]),
    ] as [Expression, Expression][];
    return [
      witness([value]),
      ...pairs.flatMap(([first, second]) => [binary(first, '<', second), binary(first, '>', second)]),
    ];
  };

  function aboutCall(operation: Operation, live: readonly Variable[], grammar: Grammar): Expression[] {
    const { contract, procedure } = operation;
    const witness = abstractState?.witnesses.get(procedure);
    if (witness) return witnessesOf(operation, witness, live, grammar);
    if (!contract.key) return [];
    const key = use(contract.key);
    const nodes = live.map(use).filter((node) => flowing && pointee(node) === flowing);
    const results = contract.resultTypes.map((type) => use({ name: 'result', type, temporary: false }));
    const pasts = contract
      .returning(results)
      .flatMap(({ formula }) =>
        partsOf(formula).filter(
          (part) => part.kind === 'past' && [...variablesOf(part)].every((variable) => live.includes(variable)),
        ),
      );
    return [member(key), ...pasts, ...nodes.flatMap((node) => [flows(key, node), hadFlow(key, node)])];
  }

  return {
    hidden: new Set([
      ...views.map(({ hidden }) => hidden),
      ...positions.map(({ carriers }) => carriers),
      ...sequences.map(({ values }) => locationOf(values!)),
    ]),
    terms: sequences.flatMap(({ start, end, values }) => [
      binary(end, '-', start!),
      element(values!, start!),
      element(values!, binary(end, '-', ONE)),
    ]),
    indices: sequences.flatMap(({ start, end }) => [start!, binary(end, '-', ONE)]),
    numbers,
    aboutGlobals: firstValues(program, numbers),
    flowing,
    aboutNode: (node) => [...viewsOf(node), ...positionsOf(node)],
    aboutIndex,
    aboutCall,
    aboutPrediction,
  };
}
