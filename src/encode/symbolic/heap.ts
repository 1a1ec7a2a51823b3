import { and, equal, ite, or, type Sort, type Term } from '../../logic/term.js';
import type { Field, Global } from '../../program/declarations.js';
import { pointee } from '../../program/builders.js';
import type { Fn } from '../horn/symbols.js';
import type { Scope } from '../scope.js';
import { nodeSort, sortOf } from '../horn/signature.js';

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
  /** (node) */
  readonly depth: Fn;
}

/** One version of shared memory, with its ghost state. */
export interface Heap {
  readonly version: number;
  readonly fields: ReadonlyMap<Field, Fn>;
  readonly globals: ReadonlyMap<Global, Term>;
  readonly published: ReadonlyMap<Sort, Fn>;
  readonly flow?: Flow;
  /** (from, to) */
  readonly chain?: Fn;
}

export const read = (heap: Heap, field: Field, node: Term): Term => heap.fields.get(field)!(node);
export const isPublished = (heap: Heap, node: Term): Term => heap.published.get(node.sort)!(node);

/** What the pointers of published nodes, and the globals, always are. */
export const isShared = ({ signature }: Scope, heap: Heap, node: Term): Term =>
  or(signature.isNil(node), isPublished(heap, node));

export const flowSort = ({ plan }: Scope): Sort => nodeSort(pointee(plan.flowModel!.root)!);

export function arbitraryFlow(scope: Scope, version: number): Flow {
  const { names } = scope;
  const node = flowSort(scope);
  return {
    reaches: names.declare('_flow', version, [node, 'Int'], 'Bool'),
    nonEmpty: names.declare('_hasFlow', version, [node], 'Bool'),
    covers: names.declare('_covers', version, [node, 'Int', 'Int'], 'Bool'),
    member: names.declare('_member', version, ['Int'], 'Bool'),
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
 * private nodes of other threads, of which nothing is assumed, it stands for the value that they will publish.
 */
export function arbitraryHeap(scope: Scope, earlier?: Heap): Heap {
  const { program, names, mutable, signature } = scope;
  const version = names.nextVersion();
  const fields = program.structs
    .flatMap((struct) => struct.fields)
    .map((field): [Field, Fn] => [
      field,
      earlier && !mutable.has(field)
        ? earlier.fields.get(field)!
        : names.declare(field.name, version, [nodeSort(field.struct)], sortOf(field.type)),
    ]);
  const globals = program.globals.map((global): [Global, Term] => [
    global,
    signature.constantGlobals.get(global) ?? names.declare(global.name, version, [], sortOf(global.type))(),
  ]);
  const published = program.structs.map(nodeSort).map((sort): [Sort, Fn] => {
    const added = names.declare(earlier ? '_newlyPublished' : '_published', version, [sort], 'Bool');
    if (!earlier) return [sort, added];
    return [sort, names.define('_published', version, { x: sort }, (x) => or(isPublished(earlier, x), added(x)))];
  });
  const heap = {
    version,
    fields: new Map(fields),
    globals: new Map(globals),
    published: new Map(published),
    flow: scope.plan.flowModel && arbitraryFlow(scope, version),
  };
  return laterChain(scope, heap, earlier?.chain);
}

/** The heap with new functions for some fields. The ghost state is brought up to date when the step ends. */
export function withFields({ names }: Scope, heap: Heap, bodies: readonly (readonly [Field, Fn])[]): Heap {
  const version = names.nextVersion();
  const fields = new Map(heap.fields);
  for (const [field, body] of bodies)
    fields.set(field, names.define(field.name, version, { x: nodeSort(field.struct) }, body));
  return { ...heap, version, fields };
}

export function write(scope: Scope, heap: Heap, node: Term, values: readonly (readonly [Field, Term])[]): Heap {
  const bodies = values.map(([field, value]): [Field, Fn] => [
    field,
    (x) => ite(equal(x, node), value, read(heap, field, x)),
  ]);
  return withFields(scope, heap, bodies);
}

export function writeGlobal({ names }: Scope, heap: Heap, global: Global, value: Term): Heap {
  return { ...heap, version: names.nextVersion(), globals: new Map(heap.globals).set(global, value) };
}
