import type { Analysis } from '../../encode/analysis.js';
import {
  all,
  binary,
  fieldOf,
  ghost,
  isNull,
  locationsOf,
  negation,
  pointee,
  pointerTo,
  use,
  useGlobal,
} from '../../program/builders.js';
import { INT, type Field, type Global } from '../../program/declarations.js';
import type { BinaryOperator, Expression } from '../../program/expression.js';
import type { FlowModel, KeyPredicate, Program } from '../../program/program.js';

import { typeOf } from '../../program/traversal.js';
import { codesOf, flagsAmong } from '../../program/analysis/literals.js';
import { type KeyReading, keyReadings } from './key-readings.js';
import { stubbedFields } from '../../program/analysis/mutability.js';
import type { Trace } from '../samples/traces.js';

const ORDERS: readonly BinaryOperator[] = ['<', '>', '!='];
/** How a node's key compares with the keys that go to its first and its second child. */
const SPLITS: readonly (readonly [BinaryOperator, BinaryOperator])[] = [
  ['>', '<'],
  ['>', '<='],
  ['>=', '<'],
];
const MOST_FLAGS = 3;

function rootsOf({ globals }: Program): Expression[] {
  const pointers = globals
    .filter(({ ghost }) => !ghost)
    .map(useGlobal)
    .filter(pointee);
  const headers = pointers.filter((pointer) => pointer.kind === 'global' && pointer.global.constant);
  const inHeaders = headers.flatMap((header) =>
    pointee(header)!
      .fields.map((field) => fieldOf(header, field))
      .filter((root) => pointee(root) && pointee(root) !== pointee(header)),
  );
  return [...pointers, ...inHeaders];
}

function fieldsReadByLookups({ abstraction }: Analysis): Set<Field | Global> {
  const steps = abstraction.keyed!.lookups.flatMap(({ points }) => points.map(({ instruction }) => instruction));
  return locationsOf(steps.flatMap((step) => (step.kind === 'read' ? [step.place] : [])));
}

/** Every conjunction of up to `size` of the flags, each either way round; short ones first. */
function conjunctions(flags: readonly Expression[], size: number): Expression[][] {
  const [flag, ...rest] = flags;
  if (!flag || size === 0) return [[]];
  const withFlag = conjunctions(rest, size - 1).flatMap((others) => [
    [negation(flag), ...others],
    [flag, ...others],
  ]);
  return [...conjunctions(rest, size), ...withFlag].sort((a, b) => a.length - b.length);
}

function* partsFor(
  analysis: Analysis,
  root: Expression,
  keyField: Field,
  read: KeyReading,
): Generator<{ outflow: FlowModel['outflow']; contains: KeyPredicate[] }> {
  const { struct } = keyField;
  const [node, key] = [ghost('x', pointerTo(struct)), ghost('k', INT)];
  const predicate = (formula: Expression): KeyPredicate => ({ node, key, formula, span: struct.span });
  const of = (field: Field): Expression => fieldOf(use(node), field);
  const compare = (operator: BinaryOperator): Expression => binary(read(of(keyField)), operator, use(key));
  const { program, ignored } = analysis;
  const stubbed = stubbedFields(program);
  const fields = struct.fields.filter((field) => !stubbed.has(field) && !ignored.has(field));
  const links = fields.filter(({ type }) => type.kind === 'pointer' && type.struct === struct);
  const boxes = fields.filter(
    ({ type }) => type.kind === 'pointer' && type.struct !== struct && analysis.abstraction.keyed!.map,
  );
  const flags = [...flagsAmong(codesOf(program), fields.map(of)), ...boxes.map(of).map(isNull)];
  const flagged = locationsOf(flags);
  if (flagged.has(keyField)) return;
  const consulted = fieldsReadByLookups(analysis);
  // A flag that lookups read probably decides membership, and any other probably does not.
  const surprise = (literals: readonly Expression[]): number => {
    const used = locationsOf(literals);
    return fields.filter((field) => flagged.has(field) && used.has(field) !== consulted.has(field)).length;
  };
  const containing = (more: readonly Expression[]): KeyPredicate[] =>
    conjunctions([...flags, ...more], MOST_FLAGS)
      .sort((a, b) => surprise(a) - surprise(b))
      .map((literals) => predicate(all([...literals, compare('==')])));
  const edge = (field: Field, formula: Expression) => ({ field, holds: predicate(formula) });

  const plain = containing([]);
  for (const order of ORDERS)
    for (const field of links) yield { outflow: [edge(field, compare(order))], contains: plain };
  for (const [toFirst, toSecond] of SPLITS)
    for (const first of links)
      for (const second of links.filter((field) => field !== first)) {
        const outflow = [edge(first, compare(toFirst)), edge(second, compare(toSecond))].sort(
          (a, b) => a.field.index - b.field.index,
        );
        yield { outflow, contains: toFirst === '>' && toSecond === '<' ? plain : containing([isNull(of(first))]) };
      }
  // A circular list, in which each path stops short of the root.
  if (root.kind === 'global' && root.global.constant)
    for (const order of ORDERS)
      for (const field of links)
        yield { outflow: [edge(field, all([binary(of(field), '!=', root), compare(order)]))], contains: plain };
  // Searches that step over deleted nodes.
  for (const flag of flags.flatMap((flag) => [flag, negation(flag)]))
    for (const order of ORDERS)
      for (const field of links) yield { outflow: [edge(field, binary(flag, '||', compare(order)))], contains: plain };
  yield { outflow: [], contains: plain };
}

/** Where a node of a map may keep its value: in a field, or in a box of another struct. */
function valuesFor({ ignored }: Analysis, contains: KeyPredicate, keyField: Field): KeyPredicate[] {
  const fieldsAt = (node: Expression): Expression[] =>
    pointee(node)!
      .fields.filter((field) => field !== keyField && !ignored.has(field))
      .map((field) => fieldOf(node, field));
  const own = fieldsAt(use(contains.node));
  const boxed = own.filter((place) => pointee(place) && pointee(place) !== keyField.struct).flatMap(fieldsAt);
  return [...own, ...boxed]
    .filter((place) => typeOf(place).kind === 'int')
    .map((formula) => ({ ...contains, formula }));
}

/** The ways in which the heap might represent a set, simplest first. What the user wrote is kept. */
export function* plausibleModels(
  analysis: Analysis,
  written: Partial<FlowModel>,
  traces: readonly Trace[] = [],
): Generator<FlowModel> {
  const { program, abstraction, ignored } = analysis;
  const writtenNode = (written.contains ?? written.outflow?.[0]?.holds)?.node;
  for (const root of written.root ? [written.root] : rootsOf(program)) {
    const struct = pointee(root)!;
    if (!written.root && writtenNode && pointee(use(writtenNode)) !== struct) continue;
    if (written.outflow && written.contains) {
      yield { root, outflow: written.outflow, contains: written.contains };
      continue;
    }
    for (const keyField of struct.fields.filter((field) => field.type.kind === 'int' && !ignored.has(field)))
      for (const read of keyReadings(program, root, keyField, traces))
        for (const { outflow, contains } of partsFor(analysis, root, keyField, read)) {
          for (const option of written.contains ? [written.contains] : contains)
            for (const value of abstraction.keyed!.map ? valuesFor(analysis, option, keyField) : [undefined])
              yield { root, outflow: written.outflow ?? outflow, contains: option, value };
          if (written.outflow) break;
        }
  }
}
