// The instructions that touch memory.
import {
  all,
  any,
  binary,
  isNull,
  literal,
  negation,
  same,
  truth,
  UNLOCKED,
  use,
  useGlobal,
} from '../../program/builders.js';
import { BOOL, THREAD, type Field, type Global, type Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { asBool, constantTerm, flagTerm } from '../analysis/numbers.js';
import { ordersOf, SEQ_CST, type Node } from '../lower/code.js';
import { cellAt, Region, type Location } from '../memory/locations.js';
import { unsupported } from '../problem.js';
import { describe, numeric, type CType } from '../types/types.js';
import { besideKey } from './literals.js';
import type { Translator } from './operation.js';
import { convertWord, pointerIn } from './pure.js';
import { memberNames } from './storage.js';
import { byteOffset, isPointer, type Case, type Word } from './words.js';
import { placeOf, variablesFor, type Variables } from './writer.js';

type Visit = (cell: Location, at: (home: Field | Global) => Place, local?: Variables) => void;

/** Branches on what the pointer is, after demanding that it is neither marked nor a NULL that no access would notice. */
function eachCase(
  t: Translator,
  node: Node,
  word: Word,
  visit: (one: Case & { location: Location }) => void,
  mayBeNull = false,
): void {
  const { cases, marks } = pointerIn(word, node);
  t.require(negation(any(marks)), 'the pointer is not marked');
  const real = cases.filter(({ location }) => location || mayBeNull);
  for (const { when: holds, number } of real)
    if (number) t.require(negation(all([holds, asBool(number)])), 'the pointer is an address');
  t.require(
    all(cases.filter((one) => !real.includes(one)).map(({ when }) => negation(when))),
    'the pointer is not NULL',
  );
  t.select(
    real.map((one) => ({ when: one.when, run: () => one.location && visit({ ...one, location: one.location }) })),
  );
  if (real.length === 0) t.stop(node);
}

/** If only some of the pointer's locations hold no such scalar, it is an error of the execution to mean one of those. */
function eachCell(t: Translator, node: Node, word: Word, type: CType, visit: Visit): void {
  const { cases, marks } = pointerIn(word, node);
  const wrong = cases.filter(({ location }) => location && !cellAt(location, type));
  const right = cases.filter((one) => !wrong.includes(one));
  if (wrong[0] && !right.some(({ location }) => location))
    throw unsupported(`using \`${describe(wrong[0].location!.type)}\` as \`${describe(type)}\``, node.span);
  t.require(all(wrong.map(({ when }) => negation(when))), `the pointer leads to \`${describe(type)}\``);
  eachCase(t, node, { cases: right, marks }, (one) => {
    const found = cellAt(one.location, type)!;
    if (t.analysis.classes.nodeAround(found.location))
      throw unsupported('this way into a node that lies inside another object', node.span);

    const cell = found.location;
    for (const link of one.node && !t.analysis.fresh.accesses.has(node)
      ? t.analysis.classes.instancesOf(cell.region)
      : [])
      if (!t.analysis.classes.cellIn(link, cell) && t.analysis.left.has(t.analysis.classes.classOf(link)!)) {
        const bare = t.storage.anchor(link);
        t.require(binary(one.node!, '!=', useGlobal(bare)), `the node is not \`${bare.name}\`, which is only a link`);
      }
    const indices = [...one.indices, ...found.added.map((index) => literal(BigInt(index)))];
    const lengths = cell.dimensions.map((length) => literal(BigInt(length)));
    const isLocal = cell.region.kind === 'local';
    const isCondition = type.kind === 'lock' && type.name === 'condition';
    const mayGetNoAccess = isCondition || (type.kind === 'lock' && node.action.kind === 'store');
    if (isCondition && one.node) t.require(negation(isNull(one.node)), 'the pointer is not NULL');
    // An access checks its own index, but not several that are folded into one, and some cells get no access.
    if (lengths.length > 1 || isLocal || mayGetNoAccess || !t.storage.cells.has(cell))
      t.require(
        all(indices.flatMap((index, at) => [binary(index, '>=', literal(0n)), binary(index, '<', lengths[at]!)])),
        'the index is within bounds',
      );
    const index =
      indices.length === 0
        ? undefined
        : indices.reduce((sum, next, at) => binary(binary(lengths[at]!, '*', sum), '+', next));
    const known = indices.map((one, at) =>
      one.kind === 'int' && one.value >= 0n && one.value < cell.dimensions[at]! ? Number(one.value) : 0,
    );
    visit(cell, (home) => placeOf(home, one.node, index), isLocal ? t.local(cell, known) : undefined);
  });
}

/** One that no other thread can contend with is as good as sequentially consistent. The first component carries the order. */
function access(
  t: Translator,
  node: Node,
  instruction: Instruction & { kind: 'read' | 'write' },
  isFirst: boolean,
): void {
  const orders = ordersOf(node);
  const isContended = t.analysis.contended.has(node);
  const isSequential =
    orders.length > 0 && orders.every((order) => order.kind === 'integer' && order.value === SEQ_CST);
  const order = orders.length > 0 ? 'weak' : 'plain';
  const draft = t.emit(
    { ...instruction, ...(isFirst && isContended && !isSequential && { order }) },
    !isFirst && instruction.kind === 'read',
  );
  if (isContended) t.surroundings.contended.add(draft);
}

function requireSet(t: Translator, cell: Location, at: (home: Field | Global) => Place): void {
  const { flag } = t.storage.cell(cell);
  if (!flag) return;
  const target: Variable = { name: flag.name, type: BOOL, temporary: true };
  t.emit({ kind: 'read', target, place: at(flag) });
  t.require(use(target), `\`${memberNames(cell).join('.') || t.storage.nameOf(cell)}\` is initialised`);
}

export function load(t: Translator, node: Node, address: Word, type: CType): void {
  const [target] = node.targets;
  eachCell(t, node, address, type, (cell, at, local) => {
    const give = (word: Word): void => t.give(target!, convertWord(word, numeric(cell.type), numeric(type), node));
    if (local) return give(t.get(local, local.variables[0]?.name ?? cell.region.name));
    if (type.kind === 'lock') throw unsupported(`copying a ${type.name}`, node.span);
    const { representation, homes } = t.storage.cell(cell);
    const read = variablesFor(target!.name, representation, true);
    t.step(() => {
      requireSet(t, cell, at);
      homes.forEach((home, index) =>
        access(t, node, { kind: 'read', target: read.variables[index]!, place: at(home) }, index === 0),
      );
    });
    give(t.get(read, target!.name));
  });
}

export function store(t: Translator, node: Node, address: Word, value: Word, type: CType): void {
  const { shapes, fresh } = t.analysis;
  if (type.kind === 'lock' && (isPointer(value) || value.range.low !== 0n || value.range.high !== 0n))
    throw unsupported(`this value for a ${type.name}`, node.span);
  eachCell(t, node, address, type, (cell, at, local) => {
    t.checkUnmixed(cell, node);
    const word = besideKey(
      convertWord(value, numeric(type), numeric(cell.type), node),
      t.limits,
      shapes.of(cell).range.key,
    );
    if (local) return t.set(local, word);
    const isFresh = fresh.accesses.has(node);
    if (isFresh && !t.storage.cells.has(cell)) return;
    const { representation, homes, flag } = t.storage.cell(cell);
    const values = type.kind === 'lock' && (isFresh || type.name === 'condition') ? [] : representation.encode(word);
    t.step(() => {
      values.forEach((value, index) =>
        access(t, node, { kind: 'write', place: at(homes[index]!), value }, index === 0),
      );
      if (flag) t.emit({ kind: 'write', place: at(flag), value: truth(true) });
    });
  });
}

export function synchronize(t: Translator, node: Node, address: Word, kind: Node['action']['kind'], type: CType): void {
  eachCell(t, node, address, type, (cell, at) =>
    t.step(() => {
      const { homes, flag } = t.storage.cell(cell);
      const place = at(homes[0]!);
      if (kind === 'destroy') return void t.emit({ kind: 'write', place: at(flag!), value: truth(false) });
      if (kind !== 'unlock' && kind !== 'wake') requireSet(t, cell, at);
      if (kind === 'lock' || kind === 'unlock') t.emit({ kind, place });
      if (kind === 'wait' || kind === 'wake' || kind === 'signal' || kind === 'broadcast')
        t.emit({ kind: 'condition', action: kind, on: place });
      if (kind !== 'locked') return;
      const target: Variable = { name: t.storage.nameOf(cell), type: THREAD, temporary: true };
      t.emit({ kind: 'read', target, place });
      t.give(node.targets[0]!, flagTerm(binary(use(target), '!=', UNLOCKED)));
    }),
  );
}

export function allocate(t: Translator, node: Node, zeroed: boolean): void {
  const { allocations, fresh, shapes } = t.analysis;
  const region = allocations.get(node)!;
  if (!(region instanceof Region)) throw region;
  const target: Variable = {
    name: node.targets[0]!.name,
    type: { kind: 'pointer', struct: t.storage.structOf(region) },
    temporary: true,
  };
  t.emit({ kind: 'allocate', target });
  for (const cell of region.root.cells) {
    const stored = t.storage.cells.get(cell);
    if (!stored || !fresh.exposed.get(node)!.has(cell)) continue;
    const zero = stored.representation.encode(besideKey(constantTerm(0n), t.limits, shapes.of(cell).range.key));
    if (stored.flag)
      t.fill(stored.flag, use(target), truth(zeroed && !(cell.type.kind === 'lock' && cell.type.name === 'spinlock')));
    if (zeroed) stored.homes.forEach((home, at) => isFirstValue(zero[at]!) || t.fill(home, use(target), zero[at]!));
  }
  t.give(node.targets[0]!, {
    cases: [{ when: truth(true), location: region.root, node: use(target), indices: [] }],
    marks: [],
  });
}

/** A fresh field or global holds this already. */
export const isFirstValue = (value: Expression): boolean =>
  value.kind === 'null' || (value.kind === 'constant' && value.name === 'UNLOCKED');

export function free(t: Translator, node: Node, pointer: Word): void {
  const { classes, left } = t.analysis;
  const description = 'the pointer that is freed came from an allocation';
  const release = (one: Case & { location: Location }): void => {
    const { node: freed, location } = one;
    if (!freed || [...classes.unshared.values()].includes(location.region)) return t.require(truth(false), description);
    const statics = classes.instancesOf(location.region).filter((other) => {
      const part = classes.classOf(other)!;
      return part.parent
        ? left.has(part) || location.path.includes(part)
        : other.parent || other.region.kind !== 'heap';
    });
    const isAllocated = all([
      same(byteOffset(one), literal(0n)),
      ...statics.map((other) => binary(freed, '!=', useGlobal(t.storage.anchor(other)))),
    ]);
    t.require(
      one.indices.length === 0 && location.byteOffset([]) === 0 ? isAllocated : any([isNull(freed), isAllocated]),
      description,
    );
    t.step(() => t.emit({ kind: 'free', node: freed }));
  };
  eachCase(t, node, pointer, release, true);
}
