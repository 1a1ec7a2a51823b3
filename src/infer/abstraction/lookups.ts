import { ghost, member, use } from '../../program/builders.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Moment, Value } from '../../explore/interpreter/run.js';
import { isolatedRunner } from '../../explore/random/run-alone.js';
import { INT } from '../../program/declarations.js';
import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { spread } from '../samples/moments.js';
import type { Trace } from '../samples/traces.js';

const MOST_LOOKUPS = 250;

/**
 * A lookup that runs alone tells whether its key is in the set at that moment. This runs one just after many writes,
 * where flow models differ, and returns a quick test of a model against the answers.
 */
export function lookupTest(
  program: Program,
  [contains]: readonly Procedure[],
  traces: readonly Trace[],
): (compile: FormulaCompiler) => boolean {
  if (!contains) return () => true;
  const moments = traces.flatMap(({ events, snapshots, changes }) => {
    const structural = new Set(changes.filter(({ isStructural }) => isStructural).map(({ time }) => time));
    const args = new Map<number, readonly Value[]>();
    return events.flatMap((event): Moment[] => {
      const { thread, time } = event;
      if (event.kind === 'call') args.set(thread, event.args.slice(0, 1));
      const values = args.get(thread)!;
      return event.kind === 'change' && structural.has(time) && values.length > 0
        ? [{ snapshots, since: time, time, self: 0, values }]
        : [];
    });
  });
  const run = isolatedRunner(program);
  const answers = spread(moments, MOST_LOOKUPS).flatMap((moment) => {
    const [answer] = run(moment.snapshots[moment.time]!, contains, moment.values) ?? [];
    return answer === 0 || answer === 1 ? [{ moment, answer }] : [];
  });
  return (compile) => {
    const isMember = compile(member(use(ghost('key', INT))), () => 0);
    return answers.every(({ moment, answer }) => isMember(moment) === answer);
  };
}
