import { and, equal, FALSE, ite, not, or, type Sort, type Term } from '../../logic/term.js';
import type { Field, Global } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';
import { pointee } from '../../program/builders.js';
import type { Fn } from '../horn/symbols.js';
import type { Scope } from '../scope.js';
import { nodeSort, parametersOf, sortOf } from '../horn/signature.js';

/** The ghost state of a set. docs/lemmas.md says what each function means in a concrete heap. */
export interface Flow {
  /** (node, key) */
  readonly reaches: Fn;
  /** (node) */
  readonly nonEmpty: Fn;
  /** (node, low, high) */
  readonly covers: Fn;
  /** (key) */
  readonly member: Fn;
  /** (key), in a map. */
  readonly value: Fn;
  /** () */
  readonly least: Fn;
  /** (node) */
  readonly depth: Fn;
}

/** One version of shared memory, with its ghost state. */
export interface Heap {
  readonly version: number;
  /** (node), or (node, index) for an array. */
  readonly fields: ReadonlyMap<Field, Fn>;
  /** The globals that are not arrays. */
  readonly globals: ReadonlyMap<Global, Term>;
  /** (index), for the other globals. */
  readonly arrays: ReadonlyMap<Global, Fn>;
  readonly published: ReadonlyMap<Sort, Fn>;
  readonly flow?: Flow;
  /** The flow of each upper level, by the field that it follows. */
  readonly levels?: ReadonlyMap<Field, Flow>;
  /** (from, to) */
  readonly chain?: Fn;
}

/** One place in memory. It has a node if its location is a field, and an index if that is an array. */
export interface Cell {
  readonly location: Field | Global;
  readonly node?: Term;
  readonly index?: Term;
}

const argumentsOf = ({ node, index }: Cell): Term[] => [...(node ? [node] : []), ...(index ? [index] : [])];

function functionOf(heap: Heap, location: Field | Global): Fn {
  if ('struct' in location) return heap.fields.get(location)!;
  return heap.arrays.get(location) ?? (() => heap.globals.get(location)!);
}

export const read = (heap: Heap, field: Field, node: Term): Term => heap.fields.get(field)!(node);
export const readCell = (heap: Heap, cell: Cell): Term => functionOf(heap, cell.location)(...argumentsOf(cell));
export const isPublished = (heap: Heap, node: Term): Term => heap.published.get(node.sort)!(node);

/** What the pointers of published nodes, and the globals, always are. */
export const isShared = ({ signature }: Scope, heap: Heap, node: Term): Term =>
  or(signature.isNil(node), isPublished(heap, node));

export const flowSort = ({ plan }: Scope): Sort => nodeSort(pointee(plan.flowModel!.root)!);

export const levelFields = ({ plan }: Scope): Field[] =>
  plan.flowModel?.levels?.map(({ outflow }) => outflow[0]!.field) ?? [];

export const flowAlong = (heap: Heap, along?: Field): Flow | undefined => (along ? heap.levels?.get(along) : heap.flow);

export const withFlow = (heap: Heap, along: Field | undefined, flow: Flow): Heap =>
  along ? { ...heap, levels: new Map(heap.levels).set(along, flow) } : { ...heap, flow };

export function arbitraryFlow(scope: Scope, version: number): Flow {
  const { names } = scope;
  const node = flowSort(scope);
  return {
    reaches: names.declare('_flow', version, [node, 'Int'], 'Bool'),
    nonEmpty: names.declare('_hasFlow', version, [node], 'Bool'),
    covers: names.declare('_covers', version, [node, 'Int', 'Int'], 'Bool'),
    member: names.declare('_member', version, ['Int'], 'Bool'),
    value: names.declare('_value', version, ['Int'], 'Int'),
    least: names.declare('_least', version, [], 'Int'),
    depth: names.declare('_depth', version, [node], 'Int'),
  };
}

/** Chains hold from each published node to itself, and survive every step. */
export function laterChain(scope: Scope, heap: Heap, earlier?: Fn): Heap {
  if (!scope.plan.chain) return heap;
  const node = flowSort(scope);
  const others = scope.names.declare('_newChain', heap.version, [node, node], 'Bool');
  const chain = scope.names.define('_chain', heap.version, { a: node, b: node }, (a, b) =>
    or(others(a, b), and(equal(a, b), isPublished(heap, a)), ...(earlier ? [earlier(a, b)] : [])),
  );
  return { ...heap, chain };
}

/**
 * Any heap, or any that may follow `earlier`. A field that never changes once published keeps its function: on the
 * private nodes of other threads, of which nothing is assumed, it stands for the value that they will publish. The
 * thread holds the nodes of `own`, so those that are unpublished keep their arrays.
 */
export function arbitraryHeap(scope: Scope, earlier?: Heap, own: readonly Term[] = []): Heap {
  const { program, names, mutable, signature } = scope;
  const version = names.nextVersion();
  const declared = (location: Field | Global): Fn =>
    names.declare(location.name, version, Object.values(parametersOf(location)), sortOf(location.type));
  const later = (field: Field, before: Heap): Fn => {
    const kept = before.fields.get(field)!;
    if (!mutable.has(field)) return kept;
    const changed = declared(field);
    const held = field.type.kind === 'array' ? own.filter(({ sort }) => sort === nodeSort(field.struct)) : [];
    if (held.length === 0) return changed;
    return names.define(field.name, version, parametersOf(field), (x, i) =>
      ite(and(or(...held.map((node) => equal(x, node))), not(isPublished(before, x))), kept(x, i), changed(x, i)),
    );
  };
  const fields = program.structs
    .flatMap((struct) => struct.fields)
    .map((field): [Field, Fn] => [field, earlier ? later(field, earlier) : declared(field)]);
  const globals = globalsOf(program, (global) => signature.constantGlobals.get(global) ?? declared(global));
  const published = program.structs.map((struct): [Sort, Fn] => {
    const sort = nodeSort(struct);
    if (struct.local) return [sort, never];
    const added = names.declare(earlier ? '_newlyPublished' : '_published', version, [sort], 'Bool');
    if (!earlier) return [sort, added];
    return [sort, names.define('_published', version, { x: sort }, (x) => or(isPublished(earlier, x), added(x)))];
  });
  const heap = {
    version,
    fields: new Map(fields),
    ...globals,
    published: new Map(published),
    flow: scope.plan.flowModel && arbitraryFlow(scope, version),
    levels: new Map(levelFields(scope).map((field) => [field, arbitraryFlow(scope, version)])),
  };
  return laterChain(scope, heap, earlier?.chain);
}

const never: Fn = () => FALSE;

function globalsOf({ globals }: Program, valueOf: (global: Global) => Fn): Pick<Heap, 'globals' | 'arrays'> {
  const isArray = ({ type }: Global): boolean => type.kind === 'array';
  return {
    globals: new Map(globals.filter((global) => !isArray(global)).map((global) => [global, valueOf(global)()])),
    arrays: new Map(globals.filter(isArray).map((global) => [global, valueOf(global)])),
  };
}

/** The heap before `__init__`: nothing is published, and the globals are like fresh fields. */
export function emptyHeap(scope: Scope): Heap {
  const { program, names, signature } = scope;
  const { version, fields, published } = arbitraryHeap(scope);
  const globals = globalsOf(program, (global) => {
    const blank = signature.blank(global);
    if (blank) return () => blank;
    if (global.type.kind !== 'array') return () => names.fresh(global.name, sortOf(global.type));
    return names.declare(global.name, version, ['Int'], sortOf(global.type));
  });
  return { version, fields, ...globals, published: new Map([...published.keys()].map((sort) => [sort, never])) };
}

/** The heap with new functions for some locations. The ghost state is brought up to date when the step ends. */
export function redefine({ names }: Scope, heap: Heap, bodies: readonly (readonly [Field | Global, Fn])[]): Heap {
  const version = names.nextVersion();
  const [fields, globals, arrays] = [new Map(heap.fields), new Map(heap.globals), new Map(heap.arrays)];
  for (const [location, body] of bodies) {
    const defined = (): Fn => names.define(location.name, version, parametersOf(location), body);
    if ('struct' in location) fields.set(location, defined());
    else if (arrays.has(location)) arrays.set(location, defined());
    else globals.set(location, body());
  }
  return { ...heap, version, fields, globals, arrays };
}

/** A cell of an array field with no index stands for all its elements. */
export function writeCells(scope: Scope, heap: Heap, values: readonly (readonly [Cell, Term])[]): Heap {
  const bodies = values.map(([cell, value]): [Field | Global, Fn] => [
    cell.location,
    (...args) => {
      const isHit = and(...argumentsOf(cell).map((arg, position) => equal(args[position]!, arg)));
      return ite(isHit, value, functionOf(heap, cell.location)(...args));
    },
  ]);
  return redefine(scope, heap, bodies);
}
