import { and, atMost, equal, implies, int, ite, less, minus, plus, type Term } from '../../logic/term.js';
import type { Fill } from '../../program/analysis/fills.js';
import { locationOf } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import type { Block } from './block.js';
import { cellOf, evaluate, isDefined } from './evaluate.js';
import { readCell, redefine } from './heap.js';
import type { Thread } from './thread.js';

/** Runs all rounds of a loop that fills arrays at once. Among the writes that it lists, one has an arbitrary index. */
export function executeFill(block: Block, thread: Thread, { counter, step, bound, accesses }: Fill): void {
  const { scope } = block;
  const start = block.view(thread);
  const [first, limit] = [thread.values.get(counter)!, block.value(thread, bound)];
  const [low, high] = step > 0 ? [first, limit] : [limit, plus(first, int(1))];
  const isRun = (round: Term): Term => and(atMost(low, round), less(round, high));
  const viewAt = (round: Term) => ({ ...start, values: new Map(start.values).set(counter, round) });
  const anyRound = scope.names.fresh(counter.name, 'Int');

  for (const { when, place, value, point } of accesses) {
    const isSafe = implies(
      and(isRun(anyRound), evaluate(scope, when, viewAt(anyRound))),
      isDefined(scope, place, viewAt(anyRound)),
    );
    block.require(
      thread,
      point.span,
      'memory-safety',
      isSafe,
      `${printExpression(place)} exists in each round of the loop`,
    );
    if (!value || scope.ignored.has(locationOf(place))) continue;
    const { location, node } = cellOf(scope, place, viewAt(anyRound));
    const before = thread.heap;
    const body = (...args: Term[]): Term => {
      const [index, x] = [args.at(-1)!, node && args[0]!];
      const isHit = and(node ? equal(x!, node) : and(), isRun(index), evaluate(scope, when, viewAt(index)));
      return ite(isHit, evaluate(scope, value, viewAt(index)), readCell(before, { location, node: x, index }));
    };
    thread.heap = redefine(scope, before, [[location, body]]);
    const cells = [low, minus(high, int(1)), anyRound].map((index) => ({ location, node, index }));
    thread.writes = [
      ...thread.writes,
      ...cells.map((cell) => ({ ...cell, isPrivate: false, mayPublish: false, isAnyRound: cell.index === anyRound })),
    ];
  }
  const last = ite(less(low, high), step > 0 ? high : minus(low, int(1)), first);
  thread.values = new Map(thread.values).set(counter, last);
}
