import * as t from '../../logic/term.js';
import { and, atMost, constant, distinct, equal, less, type Sort, type Term } from '../../logic/term.js';
import type { Field, Global, Struct, Type } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';
import { elementType } from '../../program/traversal.js';
import { Unsupported } from '../unsupported.js';
import type { Fn } from './symbols.js';

export const THREAD_SORT = 'thread_t';
export const nodeSort = (struct: Struct): Sort => `${struct.name}*`;

/** An array is a function, so its sort is that of its elements. */
export function sortOf(type: Type): Sort {
  if (type.kind === 'array') return sortOf(type.element);
  if (type.kind === 'pointer') return nodeSort(type.struct);
  if (type.kind === 'thread') return THREAD_SORT;
  if (type.kind === 'bool' || type.kind === 'int') return type.kind === 'bool' ? 'Bool' : 'Int';
  throw new Unsupported(`the prover cannot represent this use of a ${type.kind}`);
}

/** The arguments of a location's function: a node for a field, and then an index for an array. */
export function parametersOf(location: Field | Global): Record<string, Sort> {
  return {
    ...('struct' in location && { x: nodeSort(location.struct) }),
    ...(location.type.kind === 'array' && { i: 'Int' }),
  };
}

export function inBounds({ type }: Field | Global, index: Term): Term {
  if (type.kind !== 'array' || type.length === undefined) return t.TRUE;
  return and(atMost(t.int(0), index), less(index, t.int(type.length)));
}

const symbolic =
  (symbol: t.FunctionSymbol): Fn =>
  (...args) =>
    t.apply(symbol, args);

/** Any function to the non-negative integers. */
function arbitraryHash(): Fn {
  const key = t.bound('k', 'Int');
  const raw = symbolic(t.declareSymbol('any-function', ['Int'], 'Int'))(key);
  return symbolic(t.defineSymbol('hash-of', [key], t.ite(less(raw, t.int(0)), t.int(0), raw)));
}

/** The symbols that all clauses share. */
export class Signature {
  readonly MIN = constant('MIN', 'Int');
  readonly MAX = constant('MAX', 'Int');
  readonly UNLOCKED = constant('UNLOCKED', THREAD_SORT);
  readonly SELF = constant('SELF', THREAD_SORT);
  /** Any thread but the running one. */
  readonly OTHER = constant('OTHER', THREAD_SORT);
  readonly hash = arbitraryHash();
  readonly constantGlobals: ReadonlyMap<Global, Fn>;
  private readonly structs: ReadonlyMap<Sort, { struct: Struct; nil: Term }>;

  constructor(private readonly program: Program) {
    this.structs = new Map(
      program.structs.map((struct) => [
        nodeSort(struct),
        { struct, nil: constant(`NULL.${nodeSort(struct)}`, nodeSort(struct)) },
      ]),
    );
    this.constantGlobals = new Map(
      program.globals
        .filter((global) => global.constant)
        .map((global) => [
          global,
          symbolic(t.declareSymbol(`${global.name}.0`, Object.values(parametersOf(global)), sortOf(global.type))),
        ]),
    );
  }

  axioms(): Term[] {
    const { MIN, MAX, UNLOCKED, SELF, OTHER } = this;
    const { structs, globals, operations } = this.program;
    const typed = [...structs.flatMap(({ fields }) => fields), ...globals, ...operations.flatMap((op) => op.variables)];
    const threads = [distinct(SELF, UNLOCKED), distinct(OTHER, UNLOCKED), distinct(SELF, OTHER)];
    return [less(MIN, MAX), ...(typed.some(({ type }) => elementType(type).kind === 'thread') ? threads : [])];
  }

  /** The struct that a term points to, if it is a pointer. */
  structOf(term: Term): Struct | undefined {
    return this.structs.get(term.sort)?.struct;
  }

  nil(sort: Sort): Term {
    return this.structs.get(sort)!.nil;
  }

  /** A local array exists from its declaration on. */
  isNil(node: Term): Term {
    return this.structOf(node)!.local ? t.FALSE : equal(node, this.nil(node.sort));
  }

  /** false, 0, UNLOCKED or NULL. */
  zero(sort: Sort): Term {
    if (sort === 'Bool' || sort === 'Int') return sort === 'Bool' ? t.FALSE : t.int(0);
    return sort === THREAD_SORT ? this.UNLOCKED : this.nil(sort);
  }

  /** What a fresh field or global holds, or each of its elements, unless that is arbitrary. */
  blank({ type, ghost }: Field | Global): Term | undefined {
    const sort = sortOf(type);
    return ghost || (sort !== 'Bool' && sort !== 'Int') ? this.zero(sort) : undefined;
  }

  /** The keys that flow. */
  inRange(key: Term): Term {
    return and(atMost(this.MIN, key), atMost(key, this.MAX));
  }

  /** The keys of operations. */
  isKey(key: Term): Term {
    return and(less(this.MIN, key), less(key, this.MAX));
  }
}
