import type { Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Point } from '../../program/graph.js';
import type { Cell, Heap } from './heap.js';
import type { History } from './history.js';
import type { Path } from '../horn/path.js';

/** That of a stub, which writes any number of nodes, has no node. */
export interface Write extends Cell {
  /** A clause has shown that the node is unpublished. */
  readonly isPrivate: boolean;
  /** The value may be an unpublished node. */
  readonly mayPublish: boolean;
  /** Its index is arbitrary, and stands for every round of a loop. */
  readonly isAnyRound?: boolean;
}

/** One thread's symbolic state at a point. The path is its own; everything else is replaced, never changed. */
export interface Thread {
  path: Path;
  values: ReadonlyMap<Variable, Term>;
  heap: Heap;
  /** The last heap between two steps. It differs from `heap` in private nodes and in the writes of the open step. */
  settled: Heap;
  history: History;
  /** Earlier heaps, as a source of values for hypotheses. */
  earlier: readonly Heap[];
  /** The nodes on which facts have been instantiated, oldest first. */
  focus: readonly Term[];
  /** The nodes that it allocated since the cut point, or NULL. */
  allocated: readonly Term[];
  /** No step since the last interference could have noticed further steps of others. */
  upToDate: boolean;
  begin?: Point;
  writes: readonly Write[];
}

export const fork = (thread: Thread): Thread => ({ ...thread, path: thread.path.fork() });
export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];
