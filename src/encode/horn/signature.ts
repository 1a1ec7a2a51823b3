import { and, atMost, constant, distinct, equal, less, type Sort, type Term } from '../../logic/term.js';
import type { Global, Struct, Type } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';

export const THREAD_SORT = 'thread_t';
export const nodeSort = (struct: Struct): Sort => `${struct.name}*`;

export function sortOf(type: Type): Sort {
  if (type.kind === 'pointer') return nodeSort(type.struct);
  return { bool: 'Bool', int: 'Int', thread: THREAD_SORT }[type.kind];
}

/** The symbols that all clauses share. */
export class Signature {
  readonly MIN = constant('MIN', 'Int');
  readonly MAX = constant('MAX', 'Int');
  readonly UNLOCKED = constant('UNLOCKED', THREAD_SORT);
  readonly SELF = constant('SELF', THREAD_SORT);
  /** Any thread but the running one. */
  readonly OTHER = constant('OTHER', THREAD_SORT);
  readonly constantGlobals: ReadonlyMap<Global, Term>;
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
        .map((global) => [global, constant(`${global.name}.0`, sortOf(global.type))]),
    );
  }

  axioms(): Term[] {
    const { MIN, MAX, UNLOCKED, SELF, OTHER } = this;
    const { structs, globals, operations } = this.program;
    const typed = [...structs.flatMap(({ fields }) => fields), ...globals, ...operations.flatMap((op) => op.variables)];
    const threads = [distinct(SELF, UNLOCKED), distinct(OTHER, UNLOCKED), distinct(SELF, OTHER)];
    return [less(MIN, MAX), ...(typed.some(({ type }) => type.kind === 'thread') ? threads : [])];
  }

  /** The struct that a term points to, if it is a pointer. */
  structOf(term: Term): Struct | undefined {
    return this.structs.get(term.sort)?.struct;
  }

  nil(sort: Sort): Term {
    return this.structs.get(sort)!.nil;
  }

  isNil(node: Term): Term {
    return equal(node, this.nil(node.sort));
  }

  /** What a fresh field or global of this type holds, unless that is arbitrary. */
  blank(type: Type): Term | undefined {
    if (type.kind === 'pointer') return this.nil(sortOf(type));
    return type.kind === 'thread' ? this.UNLOCKED : undefined;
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
