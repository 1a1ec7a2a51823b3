import { describeClaim } from './claim.js';
import { describeSearch } from './counterexample.js';
import type { AnyResult } from './result.js';
import { count } from './style.js';

const MOST_NAMED = 8;
const BROKEN_ANNOTATION = 'This execution breaks an annotation, which does not show that the program is wrong.';
const RACE =
  'This execution has a data race, which C leaves undefined; --assume-sc proves the program as if it had none.';

function leftOutSentences({ leftOut = [] }: AnyResult): string[] {
  const more = leftOut.length > MOST_NAMED ? ` and ${leftOut.length - MOST_NAMED} more` : '';
  return leftOut.length > 0
    ? [`Left out, as no operation reaches them: ${leftOut.slice(0, MOST_NAMED).join(', ')}${more}.`]
    : [];
}

function verdictSentences(result: AnyResult): string[] {
  const { verdict, stats, obligations, counterexample, search, condition, specification = 'written' } = result;
  const solver = stats.solver === 'wasm' ? 'the embedded Z3' : stats.solver;
  if (verdict === 'verified')
    return [
      ...describeClaim(result),
      ...leftOutSentences(result),
      `${count(stats.clauses, 'condition')} checked by ${solver}.`,
    ];
  const chosen =
    specification === 'written' || specification === 'set'
      ? []
      : [`The names of the operations make it a ${specification}.`];
  if (verdict === 'refuted') return chosen;
  if (verdict !== 'unknown') return [];
  const open = obligations.filter(({ answer, unreached }) => answer !== 'unsat' && !unreached).length;
  const unreached = obligations.filter(({ unreached }) => unreached).length;
  const more = unreached > 0 ? `, and inference did not get to ${unreached} more` : '';
  const hint = condition ? '' : ' `hindsight explain FILE --vc ID` shows why.';
  return [
    ...chosen,
    ...(counterexample ? [counterexample.failure.kind === 'data-race' ? RACE : BROKEN_ANNOTATION] : []),
    ...(open > 0 ? [`${open} of ${count(obligations.length, 'condition')} could not be proved${more}.${hint}`] : []),
    ...(result.diagnostics.some(({ code, reason }) => reason && code === 'unproved') && !condition && !result.atLine
      ? ['The notes of the first error give the likeliest cause, and something to try.']
      : []),
    ...(search ? describeSearch(search) : []),
  ];
}

/** The sentences that go with a verdict. */
export function summarise(result: AnyResult): string[] {
  const { written } = result;
  const sentences = verdictSentences(result);
  return written ? [...sentences, `Wrote ${count(written.files.length, 'file')} to ${written.directory}.`] : sentences;
}
