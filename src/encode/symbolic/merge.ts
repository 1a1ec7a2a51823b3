import { ite, type Term } from '../../logic/term.js';
import type { Field, Variable } from '../../program/declarations.js';
import { type Flow, flowAlong, flowSort, type Heap } from './heap.js';
import { History } from './history.js';
import type { Fn } from '../horn/symbols.js';
import { Path } from '../horn/path.js';
import type { Scope } from '../scope.js';
import { parametersOf } from '../horn/signature.js';
import { type Thread, unique } from './thread.js';

type Choose = (terms: readonly Term[]) => Term;

const allSame = <T>(items: readonly T[]): boolean => items.every((item) => item === items[0]);

function mergeHeaps(scope: Scope, heaps: readonly Heap[], choose: Choose): Heap {
  const first = heaps[0]!;
  if (allSame(heaps)) return first;
  const { names } = scope;
  const version = names.nextVersion();
  const merged = (name: string, parameters: Record<string, string>, pick: (heap: Heap) => Fn): Fn => {
    const options = heaps.map(pick);
    if (allSame(options)) return options[0]!;
    return names.define(name, version, parameters, (...args) => choose(options.map((option) => option(...args))));
  };
  const each = <K, V>(map: ReadonlyMap<K, V>, value: (key: K) => V): Map<K, V> =>
    new Map([...map.keys()].map((key) => [key, value(key)]));
  const x = first.flow ? flowSort(scope) : '';
  const mergedFlow = (along?: Field): Flow => ({
    reaches: merged('_flow', { x, k: 'Int' }, (h) => flowAlong(h, along)!.reaches),
    nonEmpty: merged('_hasFlow', { x }, (h) => flowAlong(h, along)!.nonEmpty),
    covers: merged('_covers', { x, low: 'Int', high: 'Int' }, (h) => flowAlong(h, along)!.covers),
    member: merged('_member', { k: 'Int' }, (h) => flowAlong(h, along)!.member),
    value: merged('_value', { k: 'Int' }, (h) => flowAlong(h, along)!.value),
    least: merged('_least', {}, (h) => flowAlong(h, along)!.least),
    depth: merged('_depth', { x }, (h) => flowAlong(h, along)!.depth),
  });
  return {
    version,
    fields: each(first.fields, (field) => merged(field.name, parametersOf(field), (h) => h.fields.get(field)!)),
    globals: each(first.globals, (global) =>
      names.abbreviate(global.name, choose(heaps.map((h) => h.globals.get(global)!))),
    ),
    arrays: each(first.arrays, (global) => merged(global.name, parametersOf(global), (h) => h.arrays.get(global)!)),
    published: each(first.published, (sort) => merged('_published', { x: sort }, (h) => h.published.get(sort)!)),
    chain: first.chain && merged('_chain', { a: x, b: x }, (h) => h.chain!),
    flow: first.flow && mergedFlow(),
    levels: first.levels && each(first.levels, mergedFlow),
  };
}

/** One state for all that reach a point, so that clauses grow with the program and not with its paths. */
export function merge(scope: Scope, threads: readonly Thread[], live: readonly Variable[]): Thread {
  const first = threads[0]!;
  if (threads.length === 1) return first;
  const { names, signature } = scope;
  const selectors = threads.map(() => names.fresh('_branch', 'Bool'));
  const choose: Choose = (terms) =>
    terms.slice(0, -1).reduceRight((rest, term, index) => ite(selectors[index]!, term, rest), terms.at(-1)!);
  const all = <T>(pick: (thread: Thread) => T): T[] => threads.map(pick);
  const chosen = (name: string, terms: readonly Term[]): Term =>
    allSame(terms) ? terms[0]! : names.abbreviate(name, choose(terms));

  const settled = mergeHeaps(
    scope,
    all((thread) => thread.settled),
    choose,
  );
  const histories = all((thread) => thread.history);
  return {
    path: Path.merge(
      all((thread) => thread.path),
      selectors,
    ),
    values: new Map(
      live.map((variable) => [
        variable,
        chosen(
          variable.name,
          all(({ values }) => values.get(variable)!),
        ),
      ]),
    ),
    settled,
    heap: threads.every((thread) => thread.heap === thread.settled)
      ? settled
      : mergeHeaps(
          scope,
          all((thread) => thread.heap),
          choose,
        ),
    history: allSame(histories)
      ? first.history
      : new History(scope, settled, first.history.self, (memory, args) =>
          choose(histories.map((history) => history.held(memory, args))),
        ),
    earlier: unique(threads.flatMap((thread) => thread.earlier)),
    focus: first.focus.filter((node) => threads.every(({ focus }) => focus.includes(node))),
    allocated: unique(threads.flatMap((thread) => thread.allocated)).map((node) =>
      chosen(
        'new',
        all(({ allocated }) => (allocated.includes(node) ? node : signature.nil(node.sort))),
      ),
    ),
    upToDate: threads.every((thread) => thread.upToDate),
    begin: first.begin,
    // What a step's writes imply is read off the heaps, so listing one that did not happen is harmless.
    writes: unique(threads.flatMap((thread) => thread.writes)),
  };
}
