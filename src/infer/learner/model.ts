// Reads terms off a solver's model. It asks only for the uninterpreted functions and works out the rest itself, so that
// a term which is merely looked at puts no definition or division into the query.
import { unfold } from '../../logic/abbreviation.js';
import { apply, bool, int, type FunctionSymbol, type Term } from '../../logic/term.js';
import { MEANING, type ModelValue } from '../../logic/value.js';
import type { Session } from '../../solver/session.js';

const unfoldings = new WeakMap<Term, Term>();

const unfolded = (term: Term & { kind: 'apply' }): Term =>
  unfoldings.get(term) ?? unfoldings.set(term, unfold(term)).get(term)!;

/** Declares the uninterpreted functions that the terms depend on, which must come before a check. */
export function declareSymbolsOf(terms: readonly Term[], session: Session): void {
  const parts = new Set(terms);
  const symbols = new Set<FunctionSymbol>();
  for (const part of parts) {
    for (const arg of part.args) parts.add(arg);
    if (part.kind === 'apply' && part.symbol.definition) parts.add(part.symbol.definition.body);
    else if (part.kind === 'apply') symbols.add(part.symbol);
  }
  for (const symbol of symbols) session.declare(symbol);
}

/** After `sat`. */
export async function modelValues(terms: readonly Term[], session: Session): Promise<Map<Term, ModelValue>> {
  const values = new Map<Term, ModelValue>();
  /** A term for each element of an uninterpreted sort, so that equal arguments are asked about once. */
  const names = new Map<string, Term>();
  const answers = new Map<Term, ModelValue>();
  const named = (value: ModelValue, sort: string): Term =>
    typeof value === 'boolean'
      ? bool(value)
      : (names.get(`${sort} ${value}`) ?? names.set(`${sort} ${value}`, int(value as bigint)).get(`${sort} ${value}`)!);
  let questions: Set<Term>;
  let waiting: Set<Term>;

  function valueOf(term: Term): ModelValue | undefined {
    if (term.kind === 'literal') return term.value;
    let value = values.get(term);
    if (value !== undefined || waiting.has(term)) return value;
    if (term.kind === 'apply' && term.symbol.definition) value = valueOf(unfolded(term));
    else {
      const args = term.args.map(valueOf);
      if (!args.includes(undefined) && term.kind === 'operator') value = MEANING[term.operator](args as ModelValue[]);
      else if (!args.includes(undefined) && term.kind === 'apply') {
        const question = apply(
          term.symbol,
          args.map((arg, index) => named(arg!, term.args[index]!.sort)),
        );
        value = answers.get(question);
        if (value === undefined) questions.add(question);
      }
    }
    if (value === undefined) waiting.add(term);
    else values.set(term, value);
    return value;
  }

  for (let open = terms; ;) {
    [questions, waiting] = [new Set(), new Set()];
    open = open.filter((term) => valueOf(term) === undefined);
    if (open.length === 0) break;
    const asked = [...questions];
    (await session.values(asked)).forEach((value, index) => {
      const question = asked[index]!;
      answers.set(question, value);
      if (typeof value === 'string' && !names.has(`${question.sort} ${value}`))
        names.set(`${question.sort} ${value}`, question);
    });
  }
  for (const term of terms) if (term.kind === 'literal') values.set(term, term.value);
  return values;
}

export type Reader = (parameters: readonly ModelValue[]) => ModelValue;

/** Evaluates a term over the parameters of a relation. */
export function readerOf(term: Term, positions: ReadonlyMap<Term, number>): Reader {
  if (term.kind === 'literal') return () => term.value;
  const position = positions.get(term);
  if (term.kind !== 'operator') return (parameters) => parameters[position!]!;
  const [meaning, operands] = [MEANING[term.operator], term.args.map((arg) => readerOf(arg, positions))];
  return (parameters) => meaning(operands.map((operand) => operand(parameters)));
}
