import type { Span } from '../../syntax/span.js';
import type { CExpression, CStatement, CVariable } from '../parse/tree.js';
import { CProblem, mismatch } from '../problem.js';
import { promoted } from '../types/integers.js';
import type { Node } from './code.js';
import type { Emitter, Jumps, Value } from './emitter.js';
import { discard, sequenced, test, valueOf } from './expressions.js';
import { initialize } from './initializers.js';
import { NOTHING, numberValue, operate, word } from './operators.js';
import { variablePlace } from './places.js';

type Of<Kind> = Extract<CStatement, { kind: Kind }>;

/** As an `expression`, it gives the value of its last statement. */
export function lowerBlock(e: Emitter, body: readonly CStatement[], expression = false): Value {
  const { jumps } = e;
  const start = e.nodes.length;
  let value = NOTHING;
  for (const statement of body) {
    if (expression && statement === body.at(-1) && statement.kind === 'evaluate')
      value = valueOf(e, statement.expression);
    else lowerStatement(e, statement);
  }
  if (
    expression &&
    e.nodes.slice(start).some(({ next }) => next.some((to) => to === jumps.break || to === jumps.continue))
  )
    e.escapes++;
  for (const statement of body) {
    const place = statement.kind === 'declare' && e.locals.get(statement.variable);
    if (place && 'address' in place) e.emit({ kind: 'forget' }, [place.address], [], statement.span);
  }
  return value;
}

export function lowerStatement(e: Emitter, statement: CStatement): void {
  const { span } = statement;
  switch (statement.kind) {
    case 'block':
      return void lowerBlock(e, statement.body);
    case 'declare':
      return declare(e, statement.variable, span);
    case 'evaluate':
      return e.attempt(() => discard(e, statement.expression), assignedBy(e, statement.expression));
    case 'if': {
      const [yes, no, done] = [e.label(), e.label(), e.label()];
      condition(e, statement.condition, yes, no);
      e.place(yes);
      lowerStatement(e, statement.yes);
      e.jump(done);
      e.place(no);
      if (statement.no) lowerStatement(e, statement.no);
      return e.continueAt(done);
    }
    case 'loop':
      return loop(e, statement);
    case 'switch':
      return select(e, statement);
    case 'case': {
      if (!e.jumps.cases) throw new CProblem('misplaced', 'this label is not in a `switch`', span);
      e.jumps.cases.push({ range: statement.range, node: e.emit({ kind: 'skip' }, [], [], span) });
      return;
    }
    case 'label': {
      const label = labelNamed(e, statement.label, span);
      if (label.placed) throw new CProblem('duplicate', `the label \`${statement.label}\` is defined twice`, span);
      label.placed = true;
      e.continueAt(label.node);
      return void e.mark('loop', span);
    }
    case 'goto':
      e.escapes++;
      return e.jump(labelNamed(e, statement.label, span).node);
    case 'break':
    case 'continue': {
      const target = e.jumps[statement.kind];
      if (!target) throw new CProblem('misplaced', `this \`${statement.kind}\` is not in a loop`, span);
      e.emit({ kind: 'skip' }, [], [], span);
      return e.jump(target);
    }
    case 'return': {
      const { value } = statement;
      e.escapes++;
      // A refused `return` still returns, so that faults after the call are found in the same run.
      e.attempt(() => e.onReturn(value && sequenced(e, () => valueOf(e, value), span), span));
      return e.onReturn(undefined, span);
    }
  }
}

function assignedBy(e: Emitter, expression: CExpression) {
  const entity = expression.kind === 'assign' && expression.left.kind === 'name' ? expression.left.entity : undefined;
  const place = entity?.kind === 'variable' && e.locals.get(entity);
  return place && 'register' in place ? [place.register] : [];
}

function labelNamed(e: Emitter, name: string, span: Span) {
  if (!e.labels.has(name)) e.labels.set(name, { node: e.label(), span, placed: false });
  return e.labels.get(name)!;
}

function condition(e: Emitter, expression: CExpression, yes: Node, no: Node): void {
  e.attempt(() => test(e, expression, yes, no), [], [yes, no]);
}

function declare(e: Emitter, variable: CVariable, span: Span): void {
  const { initializer, problem } = variable;
  if (problem) return void e.emit({ kind: 'refuse', problem }, [], [], span);
  const place = variablePlace(e, variable, variable.span);
  const registers = 'register' in place ? [place.register] : [];
  if (initializer) e.attempt(() => sequenced(e, () => initialize(e, place, initializer, span), span), registers);
  else if ('register' in place) e.emit({ kind: 'undefined' }, [], registers, span);
  else e.emit({ kind: 'forget', declared: true }, [place.address], [], span);
}

function within(e: Emitter, jumps: Jumps, body: CStatement): void {
  const outer = e.jumps;
  e.jumps = { ...outer, ...jumps };
  lowerStatement(e, body);
  e.jumps = outer;
}

function loop(e: Emitter, { before, body, step, after, span }: Of<'loop'>): void {
  const [start, next, exit] = [e.label(), e.label(), e.label()];
  const head = e.mark('loop', span);
  if (before) condition(e, before, start, exit);
  else e.jump(start);
  e.place(start);
  within(e, { break: exit, continue: next }, body);
  e.continueAt(next);
  if (step) e.attempt(() => discard(e, step), assignedBy(e, step));
  if (after) condition(e, after, head, exit);
  else e.jump(head);
  e.place(exit);
}

function select(e: Emitter, { value: written, body }: Of<'switch'>): void {
  const { span } = written;
  const [dispatch, exit] = [e.label(), e.label()];
  const cases: Jumps['cases'] = [];
  e.jump(dispatch);
  within(e, { break: exit, cases }, body);
  e.jump(exit);
  e.place(dispatch);
  const compare = (): void => {
    const value = sequenced(e, () => valueOf(e, written), span);
    if (value.type.kind !== 'integer') throw mismatch('`switch` takes an integer', span);
    const type = promoted(value.type);
    const holds = (operator: '==' | '>=' | '<=', bound: bigint) =>
      word(operate(e, operator, value, numberValue(bound, type), span), span);
    for (const { range: [low, high] = [], node } of cases) {
      if (low === undefined || high === undefined) continue;
      e.ifElse(holds(low === high ? '==' : '>=', low), span, () =>
        low === high ? e.jump(node) : e.ifElse(holds('<=', high), span, () => e.jump(node)),
      );
    }
    e.jump(cases.find(({ range }) => !range)?.node ?? exit);
  };
  e.attempt(compare, [], [...cases.map(({ node }) => node), exit]);
  e.place(exit);
}
