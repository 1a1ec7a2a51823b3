// A Horn system in the form of the CHC-COMP competition: relations over Int and Bool, and no other function.
import { Flattener, Namer, plainSort, type Row } from './chc-flatten.js';
import { type Application, type Clause, goalOf, type HornSystem, type Relation } from './horn.js';
import { and, apply, constant, declareSymbol, FALSE, type FunctionSymbol, int, not, type Term, TRUE } from './term.js';

export interface Predicate {
  readonly symbol: FunctionSymbol;
  /** One for each of the relation's parameters, and then the guard. */
  readonly parameters: readonly Term[];
  /** Present if some clause assumes the relation under a guard. The predicate holds wherever it is false. */
  readonly guard?: Term;
}

/** For all values of `variables`, the premises and the constraint imply the head. */
export interface PlainClause {
  /** Absent in the clauses that the translation adds. */
  readonly origin?: Clause;
  readonly id: string;
  readonly description: string;
  readonly variables: readonly Term[];
  readonly premises: readonly Term[];
  readonly constraint: Term;
  /** Also assumed: any two of these with equal arguments have equal values. */
  readonly rows?: readonly Row[];
  /** A predicate on distinct variables, or FALSE in the query. */
  readonly head: Term;
}

export interface PlainSystem {
  readonly predicates: ReadonlyMap<Relation, Predicate>;
  /** Holds of the number of each clause whose goals can fail, which lets one query speak for them all. */
  readonly violated: Predicate;
  /** The query is last. */
  readonly clauses: readonly PlainClause[];
}

type Signature = Omit<PlainSystem, 'clauses'>;

const predicateNames = ({ predicates, violated }: Signature): string[] =>
  [...predicates.values(), violated].map(({ symbol }) => symbol.name);

const nameOf = (parameter: Term): string => (parameter.kind === 'apply' ? parameter.symbol.name : 'arg');

function signatureOf({ relations, clauses }: HornSystem): Signature {
  const guarded = new Set<Relation>();
  for (const segment of new Set(clauses.flatMap((clause) => clause.body)))
    for (const { relation, guard } of segment.applications) if (guard !== TRUE) guarded.add(relation);

  const namer = new Namer();
  const names = relations.map((relation) => namer.name(relation.name));
  const violatedName = namer.name('Violated');
  function predicate(name: string, originals: readonly Term[], isGuarded: boolean): Predicate {
    const local = new Namer([...names, violatedName]);
    const parameters = originals.map((term) => constant(local.name(nameOf(term)), plainSort(term.sort)));
    const guard = isGuarded ? constant(local.name('guard'), 'Bool') : undefined;
    if (guard) parameters.push(guard);
    const domain = parameters.map((parameter) => parameter.sort);
    return { symbol: declareSymbol(name, domain, 'Bool'), parameters, guard };
  }
  return {
    predicates: new Map(
      relations.map((relation, index) => [
        relation,
        predicate(names[index]!, relation.parameters, guarded.has(relation)),
      ]),
    ),
    violated: predicate(violatedName, [constant('clause', 'Int')], false),
  };
}

function translateClause(clause: Clause, number: number, signature: Signature): PlainClause {
  const flattener = new Flattener(new Namer(predicateNames(signature)));
  const { flatten } = flattener;

  function atom({ relation, args, guard }: Application, isHead: boolean): Term {
    const predicate = signature.predicates.get(relation)!;
    const variables: Term[] = [];
    for (const [index, arg] of (predicate.guard ? [...args, guard] : args).entries()) {
      const name = nameOf(predicate.parameters[index]!);
      const variable = flattener.variableFor(flatten(arg), name);
      variables.push(isHead && variables.includes(variable) ? flattener.copy(variable, name) : variable);
    }
    return apply(predicate.symbol, variables);
  }

  const facts = clause.body.flatMap((segment) => segment.facts.map(flatten));
  const premises = clause.body.flatMap((segment) => segment.applications.map((premise) => atom(premise, false)));
  let head: Term;
  if (clause.head.kind === 'goals') {
    facts.push(not(flatten(goalOf(clause.head))));
    head = apply(signature.violated.symbol, [flattener.copy(int(number), 'clause')]);
  } else {
    facts.push(flatten(clause.head.application.guard));
    head = atom({ ...clause.head.application, guard: TRUE }, true);
  }
  // A quantifier needs a variable.
  if (flattener.variables.length === 0) flattener.fresh('unused', 'Bool');

  const { id, description } = clause;
  const constraint = conjoin([...facts, ...flattener.constraints]);
  return {
    origin: clause,
    id,
    description,
    variables: flattener.variables,
    premises: [...new Set(premises)],
    constraint,
    rows: [...flattener.rows.values()],
    head,
  };
}

/** `and` for more terms than a call can take as arguments. */
function conjoin(terms: readonly Term[]): Term {
  const size = 10_000;
  const groups = Array.from({ length: Math.ceil(terms.length / size) }, (_, at) =>
    terms.slice(at * size, (at + 1) * size),
  );
  return and(...groups.map((group) => and(...group)));
}

function falseGuardClause({ symbol, parameters, guard }: Predicate): PlainClause[] {
  if (!guard) return [];
  const description = `${symbol.name} holds wherever its guard is false`;
  const head = apply(symbol, parameters);
  return [
    { id: `${symbol.name}.guard`, description, variables: parameters, premises: [], constraint: not(guard), head },
  ];
}

function query({ symbol, parameters }: Predicate): PlainClause {
  const premises = [apply(symbol, parameters)];
  return {
    id: 'query',
    description: 'no goal is violated',
    variables: parameters,
    premises,
    constraint: TRUE,
    head: FALSE,
  };
}

/** A solution of the system gives one of the result, in which `violated` is empty. */
export function toPlainSystem(system: HornSystem): PlainSystem {
  const signature = signatureOf(system);
  const clauses = [
    ...system.clauses.map((clause, index) => translateClause(clause, index + 1, signature)),
    ...[...signature.predicates.values()].flatMap(falseGuardClause),
    query(signature.violated),
  ];
  return { ...signature, clauses };
}
