// Types and constant values, found by lowering an expression into code that is thrown away.
import { integerOf, addressOf } from '../memory/constants.js';
import { Region } from '../memory/locations.js';
import type { Oracle } from '../parse/parser.js';
import { LONG } from '../types/types.js';
import { Emitter, type Linker } from './emitter.js';
import { isLvalue, placeOf, valueOf } from './expressions.js';
import { lengthOf } from './initializers.js';

export function oracleFor({ main, spurious }: Pick<Linker, 'main' | 'spurious'>): Oracle {
  const token = () => integerOf(1, LONG);
  const linker: Linker = {
    ...{ main, spurious, token, numberOf: token },
    addressOf: ({ name, type, span }) => addressOf(new Region('static', name, type, span).root),
  };
  return {
    typeOf(expression) {
      if (expression.kind === 'name' && expression.entity) return expression.entity.type;
      const e = new Emitter(linker, expression.span);
      const { type } = (isLvalue(expression) ? placeOf : valueOf)(e, expression);
      // The type of a call that was refused is a guess.
      for (const { action } of e.nodes) if (action.kind === 'refuse') throw action.problem;
      return type;
    },
    valueOf(expression) {
      const { type, parts } = valueOf(new Emitter(linker, expression.span), expression);
      return type.kind === 'integer' && parts[0]?.kind === 'integer' ? { value: parts[0].value, type } : undefined;
    },
    lengthOf: (type, initializer) => lengthOf(new Emitter(linker, initializer.span), type, initializer),
  };
}
