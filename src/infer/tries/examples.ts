// Opens the relations of the rule with `Rely` to the learner, by adding the atoms of its grammar to their vocabularies.
import type { Analysis } from '../../encode/analysis.js';
import type { Schema } from '../../encode/plan.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import { binary, old, partsOf, pointee, same, SELF, use } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { mapSubexpressions, typeOf, variablesOf } from '../../program/traversal.js';
import type { Observed } from '../abstraction/abstractions.js';
import { isMutable } from '../candidates/terms.js';
import type { Vocabulary } from '../candidates/vocabulary.js';
import { atomsOfCode, atomsOver, termsFrom } from '../learner/atoms.js';
import { equationsIn, columnsOf } from '../learner/equations.js';
import { atomsOfPair, atomsOfTerm, isFaint, isUseful, ofType, rootPlaces, type Grammar } from '../learner/grammar.js';
import { Quantities } from '../learner/quantities.js';
import type { Examples } from '../learner/space.js';
import type { Proposal, Sample } from '../plan/proposal.js';
import { spread } from '../samples/moments.js';

const MOST_MOMENTS = 4000;
const PENALTIES: Record<Sample['role'], number> = { invariant: 1, outline: 2, rely: 3, hypothesis: 4 };

/** What changes and what stays, of a node or the globals, while other threads run. */
function relyAtoms(
  analysis: Analysis,
  grammar: Grammar,
  own: readonly Expression[],
  shared: readonly Expression[],
): Expression[] {
  const changing = [...own, ...shared].filter((term) => isMutable(analysis, term));
  const earlier = (part: Expression): Expression =>
    changing.includes(part) || part.kind === 'has-flow' ? old(part) : mapSubexpressions(part, earlier);
  const isBare = (atom: Expression): boolean => atom.kind !== 'has-flow' || atom.node.kind === 'variable';
  const present = [
    ...[...own, ...shared].flatMap((term) => atomsOfTerm(grammar, term, [SELF])).filter(isBare),
    ...own
      .filter(({ kind }) => kind === 'variable')
      .flatMap((node) => shared.flatMap((term) => atomsOfPair(grammar, node, term))),
  ];
  const changes = changing.flatMap((term) =>
    typeOf(term).kind === 'int'
      ? (['==', '<', '>'] as const).map((order) => binary(term, order, old(term)))
      : [same(term, old(term))],
  );
  return [...changes, ...present, ...present.map(earlier)];
}

export class Opening {
  private readonly samples = new Map<Vocabulary, Sample>();
  private readonly grammar: Grammar;
  private readonly compile: FormulaCompiler;

  constructor(
    private readonly analysis: Analysis,
    { model, compile }: Observed,
  ) {
    const { program, ignored } = analysis;
    const flowing = model && pointee(model.root);
    this.compile = compile;
    this.grammar = {
      program,
      quantities: new Quantities(program),
      matters: (location) => !ignored.has(location),
      flowing,
      aboutNode: () => [],
    };
  }

  readonly extend = (vocabulary: Vocabulary, sample: Sample): void => {
    this.samples.set(vocabulary, sample);
    for (const atom of this.atomsFor(vocabulary, sample)) vocabulary.literal(atom);
  };

  examplesOf({ candidates }: Proposal): Map<Schema, Examples> {
    const { grammar } = this;
    return new Map(
      [...candidates].flatMap(([schema, { vocabulary }]): [Schema, Examples][] => {
        const sample = this.samples.get(vocabulary);
        if (!sample) return [];
        const { role, slots } = sample;
        const some = spread(sample.moments, MOST_MOMENTS);
        const moments =
          role === 'rely'
            ? [...some, ...spread(some, MOST_MOMENTS / 4).map((moment) => ({ ...moment, since: moment.time }))]
            : some;
        const nodes = role === 'outline' ? [] : vocabulary.subjects.filter(({ type }) => type.kind === 'pointer');
        const examples: Examples = {
          vocabulary,
          locators: [],
          pointCount: 1,
          penalty: PENALTIES[role],
          samplesAt: () => moments,
          hasMeaning: () => true,
          compile: (atom) => this.compile(atom, (variable) => slots.indexOf(variable)),
          isFaint: (atom) => isFaint(grammar, vocabulary.atoms[atom]!),
          isUseful: (literal) =>
            role === 'hypothesis' || isUseful(grammar, vocabulary.atoms[literal >> 1]!, (literal & 1) === 0),
          isOwn: (atom) => nodes.every((node) => variablesOf(vocabulary.atoms[atom]!).has(node)),
        };
        return [[schema, examples]];
      }),
    );
  }

  private atomsFor({ subjects }: Vocabulary, { role, point, moments, slots }: Sample): Expression[] {
    const { analysis, grammar } = this;
    const roots = rootPlaces(grammar);
    const arrays = ofType(roots, 'array');
    const shared = termsFrom(grammar, roots, [], 0);
    const nodes = subjects.map(use).filter(pointee);
    // Each flow atom of an invariant brings instances of the lemmas with it, so only the node's own is offered.
    const isCheap = (atom: Expression): boolean =>
      partsOf(atom).every((part) => part.kind !== 'has-flow' || part.node.kind === 'variable');
    if (role === 'rely') return relyAtoms(analysis, grammar, termsFrom(grammar, nodes, arrays, 1).near, shared.near);
    if (role === 'hypothesis') return [];
    if (role === 'invariant')
      return atomsOver(grammar, [termsFrom(grammar, nodes, arrays, 2), shared], true).filter(isCheap);
    const { procedure } = analysis.operations.find(({ procedure }) => procedure.points[point!.id] === point)!;
    const locals = { ...termsFrom(grammar, subjects.map(use), arrays, 1), self: SELF };
    const compile = (term: Expression) => this.compile(term, (variable) => slots.indexOf(variable));
    const numbers = [...locals.near, ...shared.near].filter(
      (term) => term.kind !== 'field' || isMutable(analysis, term),
    );
    return [
      ...equationsIn(columnsOf(numbers, moments, grammar.quantities, compile)),
      ...atomsOver(grammar, [locals, shared], false),
      ...atomsOfCode(procedure, subjects, grammar.matters),
    ].filter(isCheap);
  }
}
