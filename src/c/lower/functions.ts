import type { Span } from '../../syntax/span.js';
import type { CFunction, Definition } from '../parse/tree.js';
import { CProblem } from '../problem.js';
import { nodesOf, type Code, type Node, type Register } from './code.js';
import { Emitter, type Linker, type Value } from './emitter.js';
import { convert } from './operators.js';
import { registersFor, variablePlace, write } from './places.js';
import { lowerStatement } from './statements.js';

export function lowerFunction(callee: CFunction, definition: Definition, linker: Linker): Code {
  const e = new Emitter(linker, callee.span);
  const args = definition.parameters.map(({ type, span }) => ({ type, parts: registersFor(e, type, span) }));
  lowerBody(e, callee, definition, args, (value, span) => {
    e.emit({ kind: 'return' }, value.parts, [], span);
  });
  return finish(
    e,
    args.flatMap(({ parts }) => parts),
  );
}

/** `leave` ends the code at each `return`. A result that the function does not give is indeterminate. */
export function lowerBody(
  e: Emitter,
  { type: { result } }: CFunction,
  { parameters, body }: Definition,
  args: readonly Value[],
  leave: (value: Value, span: Span) => void,
): void {
  parameters.forEach((parameter, at) =>
    write(e, variablePlace(e, parameter, parameter.span), args[at]!, parameter.span, []),
  );
  e.onReturn = (value, span) => {
    const parts = value ? [] : registersFor(e, result, span);
    for (const part of parts) e.emit({ kind: 'undefined' }, [], [part], span);
    leave(value ? convert(e, value, result, span) : { type: result, parts }, span);
    e.jump();
  };
  lowerStatement(e, body);
  const { end } = body.span;
  e.onReturn(undefined, { ...body.span, start: { line: end.line, column: Math.max(1, end.column - 1) } });
  for (const [name, { placed, span }] of e.labels)
    if (!placed) throw new CProblem('unknown-name', `there is no label \`${name}\``, span);
}

/** Keeps an `undefined` just where some path reads it. A jump past a declaration gets one at the entry. */
export function finish(e: Emitter, parameters: readonly Register[]): Code {
  const { entry } = e;
  for (const place of e.locals.values())
    if ('register' in place)
      entry.next = [{ ...e.label(), action: { kind: 'undefined' }, targets: [place.register], next: entry.next }];
  for (const node of nodesOf(entry))
    if (node.action.kind === 'undefined' && !isRead(node))
      Object.assign(node, { action: { kind: 'skip' }, targets: [] });
  for (const node of nodesOf(entry)) node.next = node.next.map(pastSkips);
  return { parameters, entry };
}

function isRead({ targets: [register], next }: Node): boolean {
  const ahead = new Set(next);
  for (const node of ahead) {
    if (node.operands.includes(register!)) return true;
    if (!node.targets.includes(register!)) node.next.forEach((successor) => ahead.add(successor));
  }
  return false;
}

/** Every cycle has a `loop`, so this ends. */
export function pastSkips(node: Node): Node {
  while (node.action.kind === 'skip' && node.next.length === 1) node = node.next[0]!;
  return node;
}
