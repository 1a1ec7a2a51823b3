import type { Segment } from '../logic/horn.js';
import type { Interpretation } from '../logic/query.js';
import { Script } from '../logic/script.js';
import { parseSExpressions, type SExpression } from '../logic/sexpr.js';
import { LOGIC } from '../logic/smtlib.js';
import type { FunctionSymbol, Term } from '../logic/term.js';
import { type ModelValue, readValue } from '../logic/value.js';
import { type Solver, SolverError } from './solver.js';

export type Answer = 'unsat' | 'sat' | 'unknown';

export interface Traffic {
  queries: number;
  bytes: number;
}

const isAnswer = (reply: SExpression): reply is Answer => reply === 'unsat' || reply === 'sat' || reply === 'unknown';

const sameTerms = (a: readonly Term[], b: readonly Term[]): boolean =>
  a === b || (a.length === b.length && a.every((term, index) => term === b[index]));

/** An incremental solver that keeps the common prefix of successive clause bodies loaded. */
export class Session {
  private readonly script = new Script();
  private loaded: (readonly Term[])[] = [];
  private hasGoal = false;
  private asked = 0;

  constructor(
    private readonly solver: Solver,
    private readonly traffic: Traffic,
    options: { readonly cores?: boolean } = {},
  ) {
    if (options.cores) this.script.command('(set-option :produce-unsat-assumptions true)');
    this.script.command(`(set-logic ${LOGIC})`);
  }

  /** Of all sessions that share its traffic. */
  get queries(): number {
    return this.traffic.queries;
  }

  /** Makes this body all that is asserted, and opens a scope for a goal. */
  load(body: readonly Segment[], interpretation: Interpretation): void {
    const wanted = body.map((segment) => interpretation.assumptions(segment)).filter((terms) => terms.length > 0);
    let kept = 0;
    while (kept < this.loaded.length && kept < wanted.length && sameTerms(this.loaded[kept]!, wanted[kept]!)) kept++;
    this.script.pop(this.loaded.length - kept + Number(this.hasGoal));
    for (const terms of wanted.slice(kept)) {
      this.script.push();
      for (const term of terms) this.script.assert(term);
    }
    this.script.push();
    this.loaded = wanted;
    this.hasGoal = true;
  }

  assert(term: Term): void {
    this.script.assert(term);
  }

  /** Declares the symbols of terms whose values may be wanted; after a check it would be too late. */
  mention(terms: readonly Term[]): void {
    for (const term of terms) this.script.introduce(term);
  }

  /** As `mention`, for any application of an uninterpreted function. */
  declare(symbol: FunctionSymbol): void {
    this.script.declare(symbol);
  }

  /** Queues a check, to be sent by `answers`. */
  ask(assumptions: readonly Term[] = []): void {
    const literals = assumptions.map((term) => this.script.print(term));
    this.script.command(literals.length > 0 ? `(check-sat-assuming (${literals.join(' ')}))` : '(check-sat)');
    this.asked++;
  }

  async answers(): Promise<Answer[]> {
    const expected = this.asked;
    this.asked = 0;
    this.traffic.queries += expected;
    const replies = await this.send();
    if (replies.length !== expected || !replies.every(isAnswer)) throw this.unexpected(replies);
    return replies;
  }

  async check(assumptions?: readonly Term[]): Promise<Answer> {
    this.ask(assumptions);
    return (await this.answers()).at(-1)!;
  }

  /** After `sat`. */
  async values(terms: readonly Term[]): Promise<ModelValue[]> {
    const open = [...new Set(terms.filter((term) => term.kind !== 'literal'))];
    const found = new Map<Term, ModelValue>();
    if (open.length > 0) {
      this.script.command(`(get-value (${open.map((term) => this.script.print(term)).join(' ')}))`);
      const pairs = await this.list();
      if (pairs.length !== open.length || pairs.some((pair) => typeof pair === 'string' || pair.length !== 2))
        throw this.unexpected(pairs);
      open.forEach((term, index) => found.set(term, readValue(pairs[index]![1]!)));
    }
    return terms.map((term) => (term.kind === 'literal' ? term.value : found.get(term)!));
  }

  /** After `unsat`: the assumptions, all of them constants, that were enough. */
  async core(assumptions: readonly Term[]): Promise<Term[]> {
    this.script.command('(get-unsat-assumptions)');
    const names = new Set(await this.list());
    return assumptions.filter((term) => term.kind === 'apply' && names.has(term.symbol.name));
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private async list(): Promise<readonly SExpression[]> {
    const replies = await this.send();
    const [list] = replies;
    if (replies.length !== 1 || typeof list !== 'object') throw this.unexpected(replies);
    return list;
  }

  private async send(): Promise<SExpression[]> {
    const text = this.script.take();
    this.traffic.bytes += text.length;
    const reply = await this.solver.send(text);
    try {
      return parseSExpressions(reply);
    } catch {
      throw this.unexpected([reply]);
    }
  }

  private unexpected(replies: readonly SExpression[]): SolverError {
    return new SolverError(`${this.solver.name} gave an unexpected reply: ${JSON.stringify(replies).slice(0, 200)}`);
  }
}
