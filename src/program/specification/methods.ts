// What a call of a collection's method does, in terms of pure queries and updates.
import { binary, literal } from '../builders.js';
import type { MethodCall } from '../check/checked.js';
import type { CollectionCall, Expression } from '../expression.js';

export interface Meaning {
  readonly result: Expression;
  /** The collection afterwards, unless it stays as it is. */
  readonly changed?: Expression;
  /** What must hold for the call to make sense. */
  readonly needs?: Expression;
  readonly key?: Expression;
}

export function meaningOf(name: MethodCall['method'], collection: Expression, args: readonly Expression[]): Meaning {
  const call = (method: CollectionCall['method']): Expression => ({ kind: 'collection', method, collection, args });
  const result = call(name);
  const nonEmpty = binary(call('size'), '>', literal(0n));
  const [key] = args;
  switch (name) {
    case 'front':
    case 'back':
    case 'min':
      return { result, needs: nonEmpty };
    case 'popFront':
    case 'popBack':
      return { result: call(name === 'popFront' ? 'front' : 'back'), changed: result, needs: nonEmpty };
    case 'pushFront':
    case 'pushBack':
      return { result, changed: result };
    case 'has':
      return { result, key };
    case 'get':
      return { result, key, needs: call('has') };
    case 'add':
    case 'put':
    case 'erase':
      return { result, key, changed: result };
    default:
      return { result };
  }
}
