// The state of a `spec` as ghost globals, and the methods of its collections as expressions over those.
import { all, binary, choice, literal, negation, same, truth, useGlobal, when } from '../../program/builders.js';
import { BOOL, INT, type StateVariable, type Type } from '../../program/declarations.js';
import type { CollectionCall, Expression, NamedPlace } from '../../program/expression.js';
import type { Program } from '../../program/program.js';
import { typeOf } from '../../program/traversal.js';
import { Unsupported } from '../unsupported.js';
import { declareGlobal, ghostGlobal, rewriting } from './editor.js';

export interface Assignment {
  readonly when: Expression;
  readonly place: Expression;
  readonly value: Expression;
}

/**
 * A collection in terms of the ghosts before an operation. A sequence has the `values` from position `start` up to `end`.
 * A set or map has the keys that are `present`, `end` many of them. `stores` apply in order.
 */
interface Contents {
  readonly ghosts: CollectionGhosts;
  readonly start: Expression;
  readonly end: Expression;
  readonly stores: readonly (Assignment & { readonly place: Element })[];
}

export interface CollectionGhosts {
  readonly start?: NamedPlace;
  readonly end: NamedPlace;
  readonly values?: NamedPlace;
  readonly present?: NamedPlace;
}

type Element = Expression & { kind: 'element' };

const [ZERO, ONE] = [literal(0n), literal(1n)];
const [more, fewer] = [(n: Expression) => binary(n, '+', ONE), (n: Expression) => binary(n, '-', ONE)];
const element = (array: NamedPlace | undefined, index: Expression): Element => ({
  kind: 'element',
  array: array!,
  index,
});

const isCollection = ({ kind }: Type): boolean => kind === 'seq' || kind === 'set' || kind === 'map';

function lookUp({ stores }: Contents, place: Element): Expression {
  return stores
    .filter((store) => store.place.array === place.array)
    .reduce<Expression>(
      (earlier, store) => choice(all([store.when, same(store.place.index, place.index)]), store.value, earlier),
      place,
    );
}

const storing = (contents: Contents, place: Element, value: Expression): Contents => ({
  ...contents,
  stores: [...contents.stores, { when: truth(true), place, value }],
});

export class GhostState {
  readonly scalars = new Map<StateVariable, NamedPlace>();
  readonly collections = new Map<StateVariable, CollectionGhosts>();

  /** Ghosts start at 0 and false, which is an empty collection. */
  constructor(program: Program, state: readonly StateVariable[]) {
    const declare = (name: string, type: Type) =>
      useGlobal(declareGlobal(program, ghostGlobal(name, type))) as NamedPlace;
    for (const variable of state) {
      const { name, type } = variable;
      const array = (method: string, element: Type) => declare(`${name}.${method}`, { kind: 'array', element });
      if (!isCollection(type)) this.scalars.set(variable, declare(name, type));
      else if (type.kind === 'seq')
        this.collections.set(variable, {
          start: declare(`${name}.start()`, INT),
          end: declare(`${name}.end()`, INT),
          values: array('at', INT),
        });
      else
        this.collections.set(variable, {
          end: declare(`${name}.size()`, INT),
          present: array('has', BOOL),
          values: type.kind === 'map' ? array('get', INT) : undefined,
        });
    }
  }

  /** An integer or bool, with the ghosts in place of the state. */
  readonly lower: (expression: Expression) => Expression = rewriting((part) => {
    if (part.kind === 'state') return this.scalars.get(part.variable);
    return part.kind === 'collection' ? this.query(part) : undefined;
  });

  /** What it takes to give each variable its new value. All parts are to be read before any is assigned. */
  assignments(updates: ReadonlyMap<StateVariable, Expression>): Assignment[] {
    const always = (place: Expression | undefined, value: Expression): Assignment[] =>
      place && place !== value ? [{ when: truth(true), place, value }] : [];
    return [...updates].flatMap(([variable, update]) => {
      if (!isCollection(variable.type)) return always(this.scalars.get(variable), this.lower(update));
      const { ghosts, start, end, stores } = this.contents(update);
      if (ghosts !== this.collections.get(variable)) throw new Unsupported('one collection is assigned to another');
      return [...stores, ...always(ghosts.start, start), ...always(ghosts.end, end)];
    });
  }

  /** It implies that the updates change nothing. */
  areIdle(updates: ReadonlyMap<StateVariable, Expression>): Expression {
    return all(this.assignments(updates).map((store) => when(store.when, same(store.place, store.value))));
  }

  private query({ method, collection, args }: CollectionCall): Expression {
    const contents = this.contents(collection);
    const { ghosts, start, end } = contents;
    const [key] = args.map(this.lower);
    switch (method) {
      case 'start':
        return start;
      case 'end':
        return end;
      case 'size':
        return ghosts.start ? binary(end, '-', start) : end;
      case 'front':
      case 'back':
        return lookUp(contents, element(ghosts.values, method === 'front' ? start : fewer(end)));
      case 'at':
      case 'get':
        return lookUp(contents, element(ghosts.values, key!));
      case 'has':
        return lookUp(contents, element(ghosts.present, key!));
      default:
        throw new Unsupported(`\`${method}()\` is proved only of a set whose nodes are searched by key`);
    }
  }

  private contents(collection: Expression): Contents {
    if (collection.kind === 'collection') return this.updated(collection);
    if (collection.kind === 'state') {
      const ghosts = this.collections.get(collection.variable)!;
      return { ghosts, start: ghosts.start ?? ZERO, end: ghosts.end, stores: [] };
    }
    if (collection.kind !== 'conditional') throw new Error(`a ${typeOf(collection).kind} is a ${collection.kind}`);
    const condition = this.lower(collection.condition);
    const [first, second] = [this.contents(collection.whenTrue), this.contents(collection.whenFalse)];
    if (first.ghosts !== second.ghosts) throw new Unsupported('a condition chooses between two collections');
    const either = (a: Expression, b: Expression): Expression => (a === b ? a : choice(condition, a, b));
    const under = (guard: Expression, { stores }: Contents) =>
      stores.map((store) => ({ ...store, when: all([guard, store.when]) }));
    return {
      ghosts: first.ghosts,
      start: either(first.start, second.start),
      end: either(first.end, second.end),
      stores: [...under(condition, first), ...under(negation(condition), second)],
    };
  }

  private updated({ method, collection, args }: CollectionCall): Contents {
    const contents = this.contents(collection);
    const { ghosts, start, end } = contents;
    const [first, second] = args.map(this.lower) as [Expression, Expression];
    if (method === 'popFront') return { ...contents, start: more(start) };
    if (method === 'popBack') return { ...contents, end: fewer(end) };
    if (method === 'pushBack') return { ...storing(contents, element(ghosts.values, end), first), end: more(end) };
    if (method === 'pushFront')
      return { ...storing(contents, element(ghosts.values, fewer(start)), first), start: fewer(start) };
    if (method !== 'add' && method !== 'put' && method !== 'erase') throw new Error(`${method} is no update`);
    const key = element(ghosts.present, first);
    const size =
      method === 'erase'
        ? choice(lookUp(contents, key), fewer(end), end)
        : choice(lookUp(contents, key), end, more(end));
    const keyed = { ...storing(contents, key, truth(method !== 'erase')), end: size };
    return method === 'put' ? storing(keyed, element(ghosts.values, first), second) : keyed;
  }
}
