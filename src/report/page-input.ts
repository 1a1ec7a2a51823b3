import type { Note } from '../syntax/diagnostic.js';
import type { Source } from '../syntax/span.js';
import { quote } from './excerpt.js';
import { arrange } from './explain/outline.js';
import type { PageInput } from './html/input.js';
import type { VerifyResult } from './result.js';
import { summarise } from './summary.js';

const ASIDE_COLUMNS = 64;
const STATUS = { unsat: 'proved', sat: 'failed', unknown: 'open' } as const;

/** What the HTML page shows of a result. */
export function pageInput(result: VerifyResult, source: Source): PageInput {
  const { verdict } = result;
  const counterexample =
    result.counterexample ?? result.diagnostics.find((each) => each.counterexample)?.counterexample;
  // The page shows the failure of the result's counterexample, the first diagnostic, by itself.
  const diagnostics = result.diagnostics.slice(result.counterexample ? 1 : 0);
  const lines = source.text.split('\n');
  const describe = ({ span, message }: Note): string =>
    [span && quote(lines, span), message].filter(Boolean).join(' ← ');
  return {
    source,
    included: result.included,
    verdict,
    counterexample,
    summary: summarise(result),
    outline: result.explanation && arrange(result.explanation, ASIDE_COLUMNS),
    diagnostics: diagnostics.map(({ severity, message, span, notes }) => ({
      severity,
      message,
      line: span?.start.line,
      notes: notes?.map((note) => ({ message: describe(note), line: note.span?.start.line })),
    })),
    obligations: result.obligations.map(({ id, line, kind, description, answer = 'unknown', unreached }) => ({
      id,
      line,
      kind,
      description,
      status: STATUS[unreached ? 'unknown' : answer],
    })),
  };
}
