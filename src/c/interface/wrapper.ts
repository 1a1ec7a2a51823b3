// An operation's function, as code that takes and returns what the specification does.
import type { Span } from '../../syntax/span.js';
import type { Code, Operand, Register } from '../lower/code.js';
import { Emitter, type Value } from '../lower/emitter.js';
import { finish, lowerBody } from '../lower/functions.js';
import { convert, scalar, truthOf } from '../lower/operators.js';
import { addressOf, read } from '../lower/places.js';
import { integerOf, type Constant } from '../memory/constants.js';
import type { LazyLinker } from '../setup/linker.js';
import { BOOLEAN, pointerTo, VOID, type CType } from '../types/types.js';
import type { Operation } from './operations.js';

export function lowerOperation(
  { callee, handle, parameters, results }: Operation,
  structure: Constant,
  linker: LazyLinker,
): Code {
  const definition = linker.definitionOf(callee);
  const e = new Emitter(linker, callee.span);
  const declared = definition.parameters.slice(handle ? 1 : 0);
  const inputs = parameters.map((kind, at): Register => {
    const { name, type } = declared[at]!;
    return {
      kind: 'register',
      name: name || `argument${at + 1}`,
      type: kind === 'bool' ? BOOLEAN : type,
      temporary: false,
    };
  });
  const outputs = declared.slice(inputs.length).map(({ name, type, span }) => {
    const place = e.slot({ name: `*${name}`, type: (type as CType & { kind: 'pointer' }).to, span });
    e.emit({ kind: 'forget', declared: true }, [place.address], [], span);
    return place;
  });
  const args = [
    ...(handle ? [scalar(pointerTo(VOID), structure)] : []),
    ...inputs.map((input) => scalar(input.type, input)),
    ...outputs.map(addressOf),
  ];

  function leave(value: Value, span: Span): void {
    const give = (operands: readonly Operand[]): void => {
      e.emit({ kind: 'return' }, operands, [], span);
      e.jump();
    };
    const all = (first: readonly Operand[]): void =>
      give([...first, ...outputs.flatMap((place) => read(e, place, [], span).parts)]);
    if (results[0] !== 'bool' || value.parts.length === 0 || outputs.length === 0) return all(value.parts);
    // The outputs count only if the result is true.
    e.ifElse(
      truthOf(e, value, span),
      span,
      () => all([integerOf(1)]),
      () => give(results.map(() => integerOf(0))),
    );
  }
  lowerBody(
    e,
    callee,
    definition,
    definition.parameters.map(({ type, span }, at) => convert(e, args[at]!, type, span)),
    leave,
  );
  return finish(e, inputs);
}
