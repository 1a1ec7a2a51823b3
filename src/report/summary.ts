import { describeSearch } from './counterexample.js';
import type { AnyResult } from './result.js';
import { count } from './style.js';

function verdictSentences({ verdict, stats, obligations, counterexample, search, condition }: AnyResult): string[] {
  const solver = stats.solver === 'wasm' ? 'the embedded Z3' : stats.solver;
  if (verdict === 'verified')
    return [
      'Linearizable and memory-safe for any number of threads, operations and keys.',
      `${count(stats.clauses, 'condition')} checked by ${solver}.`,
    ];
  if (verdict !== 'unknown') return [];
  const open = obligations.filter(({ answer }) => answer !== 'unsat').length;
  const hint = condition ? '' : ' `hindsight explain FILE --vc ID` shows why.';
  return [
    ...(counterexample ? ['This execution breaks an annotation, which does not show that the program is wrong.'] : []),
    ...(open > 0 ? [`${open} of ${count(obligations.length, 'condition')} could not be proved.${hint}`] : []),
    ...(search ? describeSearch(search) : []),
  ];
}

/** The sentences that go with a verdict. */
export function summarise(result: AnyResult): string[] {
  const { written } = result;
  const sentences = verdictSentences(result);
  return written ? [...sentences, `Wrote ${count(written.files.length, 'file')} to ${written.directory}.`] : sentences;
}
