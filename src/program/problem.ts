import type { Diagnostic } from '../syntax/diagnostic.js';
import { Problem } from '../syntax/problem.js';
import type { Span } from '../syntax/span.js';

export type ProgramCode =
  | 'unknown-name'
  | 'duplicate'
  | 'type-mismatch'
  | 'wrong-count'
  | 'not-assignable'
  | 'not-constant'
  | 'misplaced'
  | 'non-linear'
  | 'missing-return'
  | 'recursion'
  | 'bad-operation'
  | 'bad-def'
  | 'bad-spec'
  | 'too-deep'
  | 'too-large'
  | 'unused-operation'
  | 'unlike-c'
  | 'implication-precedence';

export class ProgramProblem extends Problem<ProgramCode> {}

const MAX_ERRORS = 20;

/** Collects the diagnostics of one compilation. */
export class Report {
  readonly diagnostics: Diagnostic<ProgramCode>[] = [];
  private errors = 0;

  get failed(): boolean {
    return this.errors > 0;
  }

  /** Runs one independent check, so that its problem does not hide those of the others. */
  attempt<T>(check: () => T): T | undefined {
    if (this.errors >= MAX_ERRORS) return undefined;
    try {
      return check();
    } catch (error) {
      if (!(error instanceof ProgramProblem)) throw error;
      this.errors++;
      this.diagnostics.push(error.diagnostic);
      return undefined;
    }
  }

  warn(code: ProgramCode, message: string, span: Span): void {
    if (this.diagnostics.length < MAX_ERRORS) this.diagnostics.push({ code, severity: 'warning', message, span });
  }
}

export function duplicate(what: string, span: Span, first: Span): ProgramProblem {
  return new ProgramProblem('duplicate', `${what} is declared twice`, span, [
    { message: 'the first is here', span: first },
  ]);
}

export function count(amount: number, noun: string): string {
  return `${amount === 0 ? 'no' : amount} ${noun}${amount === 1 ? '' : 's'}`;
}
