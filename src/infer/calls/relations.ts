// The universal relations of a try, each with the atoms that it may use.
import { isPlain, type Analysis } from '../../encode/analysis.js';
import type { CallSubjects, Universal } from '../../encode/calls/plan.js';
import { binary, ghost, literal, partsOf, pointee, pointerTo, use, useGlobal } from '../../program/builders.js';
import type { Struct, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { printExpression } from '../../program/print.js';
import { conjunctsOf, substitute, typeOf, variablesOf } from '../../program/traversal.js';
import { locationOf } from '../../program/instructions.js';
import { wraps, type Hints } from '../ghosts/hints.js';
import { atomsOfPair, isHeader, placesFrom, type Grammar } from '../learner/grammar.js';
import { atomsOfCode, atomsOver, isOfPresent, termsFrom, type Terms } from '../learner/atoms.js';

/** Finds equations among the integers of some terms, in the samples at a location. */
export type Miner = (terms: readonly Terms[], location: number) => Expression[];

export interface Draft extends Universal {
  readonly name: string;
  readonly description: string;
  readonly penalty: number;
  atoms(equations: Miner): Expression[];
}

export interface Scopes {
  /** The globals with the fields of their nodes, and without. */
  readonly shared: Terms;
  readonly bare: Terms;
  readonly arrays: readonly Expression[];
  /** An arbitrary index, if there are arrays. */
  readonly index?: Variable;
  /** An arbitrary result. Only the atoms about a predicted result mention it. */
  readonly value: Variable;
  /** Two calls, with their terms at each resting point. */
  readonly calls: readonly { readonly subjects: CallSubjects; readonly terms: readonly Terms[] }[];
}

const present = (terms: Terms): Terms => ({ ...terms, special: terms.special.filter(isOfPresent) });

const nearAnywhere = (all: readonly Terms[]): Expression[] => [
  ...new Map(all.flatMap(({ near }) => near).map((term) => [printExpression(term), term])).values(),
];

export function draftRelations(
  { program, operations }: Analysis,
  grammar: Grammar,
  hints: Hints,
  scopes: Scopes,
): Draft[] {
  const { shared, bare, arrays, index } = scopes;
  const mentionsValue = (atom: Expression): boolean => variablesOf(atom).has(scopes.value);
  const predictions = scopes.calls[0]!.terms.flatMap(({ special }) => special.filter(mentionsValue));
  const withoutValue = ({ subjects, terms }: Scopes['calls'][number]) => ({
    subjects,
    terms: terms.map((at) => ({ ...at, special: at.special.filter((atom) => !mentionsValue(atom)) })),
  });
  const [me, other] = [withoutValue(scopes.calls[0]!), withoutValue(scopes.calls[1]!)];
  const across = (first: readonly Expression[], second: readonly Expression[]): Expression[] =>
    first.flatMap((a) => second.flatMap((b) => atomsOfPair(grammar, a, b)));

  /** The parts of written invariants that are about one subject of this type. */
  const writtenAbout = (subject: Variable): Expression[] =>
    program.invariants.flatMap(({ nodes, integers = [], claims }) =>
      [...nodes, ...integers]
        .filter((bound) => sameKind(bound, subject))
        .flatMap((bound) =>
          claims
            .flatMap(({ formula }) => conjunctsOf(formula))
            .filter((formula) => [...variablesOf(formula)].every((variable) => variable === bound))
            .map((formula) => substitute(formula, new Map([[bound, use(subject)]]))),
        ),
    );
  const sameKind = (a: Variable, b: Variable): boolean =>
    a.type.kind === b.type.kind &&
    (a.type.kind !== 'pointer' || (b.type.kind === 'pointer' && a.type.struct === b.type.struct));

  const isFixed = (struct: Struct): boolean =>
    isHeader(program, struct) &&
    program.globals.every((global) => global.constant || pointee(useGlobal(global)) !== struct) &&
    !operations.some(({ procedure }) =>
      procedure.points.some(
        ({ instruction: step }) => step.kind === 'allocate' && pointee(use(step.target)) === struct,
      ),
    );
  const subjects = program.structs
    .filter(
      (struct) => !struct.local && !isFixed(struct) && placesFrom(grammar, [{ kind: 'null', struct }], 1).length > 0,
    )
    .map((struct) => {
      const x = ghost('x', pointerTo(struct));
      return {
        subject: x,
        name: `${struct.name}*`,
        noun: `published ${struct.name}`,
        terms: termsFrom(grammar, [use(x)], arrays, 2),
      };
    });
  if (index) {
    const lengths = new Set(
      arrays.flatMap((array) => {
        const type = typeOf(array);
        return type.kind === 'array' && type.length ? [type.length] : [];
      }),
    );
    const isCounted = bare.near.some(
      (term) =>
        (term.kind === 'global' || term.kind === 'field') &&
        !locationOf(term).ghost &&
        grammar.quantities.of(term) === grammar.quantities.of(use(index)) &&
        !wraps(program, locationOf(term)),
    );
    const wrapped = [...lengths].map((length) => binary(use(index), '%', literal(BigInt(length))));
    const terms = termsFrom(grammar, [use(index), ...(isCounted ? wrapped : [])], arrays, 2);
    subjects.push({
      subject: index,
      name: 'int',
      noun: 'integer',
      terms: { ...terms, special: [...terms.special, ...hints.aboutIndex(use(index), arrays, bare.near, grammar)] },
    });
  }

  const mined = new Map<Variable, Expression[]>();
  // The nodes that have flow have an invariant of their own, with which the lemmas are instantiated.
  const plain = subjects.filter(({ subject }) => !hints.flowing || pointee(use(subject)) !== hints.flowing);
  const drafts: Draft[] = [
    {
      name: 'Globals',
      description: 'the invariant of the globals',
      penalty: 0,
      calls: [],
      others: [],
      atoms: (equations) => [
        ...atomsOver(grammar, [shared], true),
        ...equations([shared], 0),
        ...hints.aboutGlobals,
        ...operations
          .flatMap(({ procedure }) => atomsOfCode(procedure, [], grammar.matters))
          .filter((atom) =>
            partsOf(atom).every((part) => isPlain(part) && !(part.kind === 'constant' && part.name === 'SELF')),
          ),
      ],
    },
    ...plain.map(({ subject, name, noun, terms }): Draft => ({
      name: `Each.${name}`,
      description: `the invariant of every ${noun}`,
      penalty: 1,
      calls: [],
      others: [subject],
      atoms: (equations) => [
        ...atomsOver(grammar, [terms, bare], true),
        ...mined.set(subject, equations([terms, bare], 0)).get(subject)!,
      ],
    })),
  ];
  for (const { subject, name, noun } of subjects.filter(({ subject }) => subject.type.kind === 'pointer')) {
    const pair = [subject, ghost('y', subject.type)];
    drafts.push({
      name: `Pairs.${name}`,
      description: `the invariant of any two ${noun}s`,
      penalty: 12,
      calls: [],
      others: pair,
      atoms: () =>
        atomsOver(
          grammar,
          pair.map((node) => termsFrom(grammar, [use(node)], arrays, 1)),
          false,
        ),
    });
  }
  if (me.terms.length === 0) return drafts;
  return [
    ...drafts,
    {
      name: 'Call',
      description: 'the invariant of every running call',
      penalty: 2,
      calls: [me.subjects],
      others: [],
      atoms: (equations) =>
        me.terms.flatMap((terms, at) => [
          ...atomsOver(grammar, [terms, shared], true),
          ...equations([terms, shared], at),
        ]),
    },
    ...(predictions.length > 0
      ? [
          {
            name: 'Call.result',
            description: 'the results that a running call could justify',
            penalty: 7,
            calls: [me.subjects],
            others: [scopes.value],
            atoms: () => predictions,
          },
        ]
      : []),
    {
      name: 'Calls',
      description: 'the invariant of any two running calls',
      penalty: 6,
      calls: [me.subjects, other.subjects],
      others: [],
      atoms: () => [
        ...[me, other].flatMap(({ terms }) => terms.flatMap((at) => atomsOver(grammar, [present(at), bare], false))),
        ...across(nearAnywhere(me.terms), nearAnywhere(other.terms)),
      ],
    },
    ...subjects.map(({ subject, name, noun, terms }): Draft => ({
      name: `Call.${name}`,
      description: `the invariant of every running call and ${noun}`,
      penalty: 10,
      calls: [me.subjects],
      others: [subject],
      atoms: () => [
        ...atomsOver(grammar, [{ ...terms, self: use(me.subjects.self) }, bare], true),
        ...writtenAbout(subject),
        ...me.terms.flatMap((call) => atomsOver(grammar, [present(call)], false)),
        ...(mined.get(subject) ?? []),
        ...across(nearAnywhere(me.terms), terms.near),
      ],
    })),
  ];
}
