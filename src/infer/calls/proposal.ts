// A plan for the proof rule over running calls, and what the learner needs to solve it.
import type { Analysis } from '../../encode/analysis.js';
import type { CallsPlan, UniversalSchema } from '../../encode/calls/plan.js';
import { restingPoints } from '../../encode/calls/rests.js';
import type { Schema } from '../../encode/plan.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Moment } from '../../explore/interpreter/run.js';
import { ghost, literal, partsOf, pointee, same, use } from '../../program/builders.js';
import { INT } from '../../program/declarations.js';
import type { Expression, NamedPlace } from '../../program/expression.js';
import { expressionsOf, locationOf } from '../../program/instructions.js';
import { negate, type Literal } from '../candidates/implication.js';
import { substitute, typeOf, variablesOf } from '../../program/traversal.js';
import { Vocabulary } from '../candidates/vocabulary.js';
import type { Hints } from '../ghosts/hints.js';
import { columnsOf, equationsIn, exactEquations } from '../learner/equations.js';
import { isFaint, isUseful, ofType, rootPlaces, type Grammar } from '../learner/grammar.js';
import { Locations } from '../learner/locations.js';
import { Quantities } from '../learner/quantities.js';
import type { Examples } from '../learner/space.js';
import { termsFrom, termsOfCall } from '../learner/atoms.js';
import { sampleConfigurations, type Samples } from './configurations.js';
import { layoutOf, Moments } from './moments.js';
import { miniatureOf } from './miniature.js';
import { recordsOf, subjectsOf, type Records } from './records.js';
import { draftRelations, type Draft, type Miner } from './relations.js';
import { talliesOf } from './tallies.js';

export interface CallsOptions extends Pick<CallsPlan, 'excludesRaces' | 'prefix'> {
  readonly isHinted?: boolean;
}

export interface CallsProposal {
  readonly plan: CallsPlan;
  readonly examples: ReadonlyMap<Schema, Examples>;
  readonly samples: Samples;
}

/** It reads a ghost number of a node, which a fact about two subjects seldom needs. */
const isRemote = (atom: Expression): boolean =>
  partsOf(atom).some((part) => part.kind === 'field' && !!part.field.ghost && part.field.type.kind === 'int');

function examplesOf(
  draft: Draft,
  plan: Pick<CallsPlan, 'rests' | 'records' | 'tallies'>,
  moments: Moments,
  grammar: Grammar,
  compiler: FormulaCompiler,
): Examples {
  const { rests, records, tallies } = plan;
  const subjects = layoutOf(draft, tallies);
  const compile = (expression: Expression) => compiler(expression, (variable) => subjects.indexOf(variable));
  const known = new Map<number, Moment[]>();
  const samplesAt = (location: number): Moment[] =>
    known.get(location) ?? known.set(location, moments.at(draft, location)).get(location)!;
  const equations: Miner = (groups, location) => {
    const terms = groups.flatMap(({ near, far }) => [...near, ...far]);
    const columns = (some: readonly Moment[]) =>
      columnsOf([...tallies.map(({ variable }) => use(variable)), ...terms], some, grammar.quantities, compile);
    const idle = draft.calls.length > 0 ? [] : moments.at(draft, location, ({ calls }) => calls.length === 0);
    return [...equationsIn(columns(samplesAt(location))), ...exactEquations(columns(idle))];
  };
  const vocabulary = new Vocabulary(subjects, draft.others);
  for (const atom of draft.atoms(equations)) vocabulary.literal(atom);
  const [first, second] = draft.calls.map(({ self, slots }) => [self, ...slots]);
  const swap =
    second &&
    new Map(
      first!.flatMap((subject, at) => [[subject, use(second[at]!)] as const, [second[at]!, use(subject)] as const]),
    );
  const mirror: Literal[] = [];
  if (swap)
    for (const atom of vocabulary.atoms)
      mirror.push(vocabulary.literal(substitute(atom, swap)), negate(vocabulary.literal(substitute(atom, swap))));
  const locators = draft.calls.map(({ at }) => at);
  for (const at of locators) vocabulary.observe(use(at));

  const locations = new Locations(locators, rests.length);
  const liveness = vocabulary.atoms.map((atom) => {
    const variables = variablesOf(atom);
    return draft.calls.map(({ slots }) =>
      rests.map((point) => slots.every((slot, at) => !variables.has(slot) || records.get(point)![at])),
    );
  });
  const points = locations.all.map((location) => locations.pointsOf(location));
  const hasMeaning = (atom: number, location: number): boolean =>
    points[location]!.every((at, call) => liveness[atom]![call]![at]);
  return {
    vocabulary,
    locators,
    pointCount: rests.length,
    penalty: draft.penalty,
    samplesAt,
    compile,
    hasMeaning,
    isUseful: (literal) => isUseful(grammar, vocabulary.atoms[literal >> 1]!, (literal & 1) === 0),
    isOwn: (atom) => draft.others.every((subject) => variablesOf(vocabulary.atoms[atom]!).has(subject)),
    isFaint: (atom) =>
      isFaint(grammar, vocabulary.atoms[atom]!) ||
      (draft.calls.length + draft.others.length > 1 && isRemote(vocabulary.atoms[atom]!)),
    mirror: swap && mirror,
  };
}

/** Samples of the miniature, if there is one and it is as correct as the program seems. */
function sample({ program, operations }: Analysis, layout: Records, compile: FormulaCompiler, isBrief = false) {
  const contracts = new Map(
    operations.map(({ procedure, contract: { ghosts, updates } }) => [procedure, { ghosts, updates }]),
  );
  const subject = { ...layout, program, contracts };
  const miniature = miniatureOf(program);
  const small = miniature && sampleConfigurations(miniature.copy(subject), compile, isBrief);
  if (!small || small.failed) return { samples: sampleConfigurations(subject, compile, isBrief), compile };
  const scaling: typeof compile = Object.assign(
    (...[formula, slotOf]: Parameters<FormulaCompiler>) => compile(miniature.scale(formula), slotOf),
    compile,
  );
  return { samples: small, compile: scaling };
}

export function proposeCalls(
  analysis: Analysis,
  hints: Hints,
  compiler: FormulaCompiler,
  { excludesRaces, prefix, isHinted }: CallsOptions,
): CallsProposal {
  const { program, operations, ignored } = analysis;
  const rests = operations.flatMap((operation) => restingPoints(analysis, operation, excludesRaces));
  const layout = recordsOf(analysis, rests, new Quantities(program));
  const { slots, records } = layout;
  const { samples, compile } = sample(analysis, layout, compiler, isHinted);

  const matters: Grammar['matters'] = (location) => !ignored.has(location) && !hints.hidden.has(location);
  const [index, value] = [ghost('i', INT), ghost('v', INT)];
  const indexings = program.operations
    .flatMap(({ points }) => points.flatMap(({ instruction }) => expressionsOf(instruction).flatMap(partsOf)))
    .flatMap((part) => (part.kind === 'element' && matters(locationOf(part)) ? [{ ...part, index: use(index) }] : []));
  const calls = ['', 'other.'].map((prefix) => subjectsOf(layout, prefix));
  const aliases = calls.flatMap((call) => call.slots.map((slot, at) => [use(slot), use(slots[at]!)] as const));
  const positions = indexings.length > 0 ? hints.indices.map((term) => [use(index), term] as const) : [];
  const quantities = new Quantities(program, [...aliases, ...positions], indexings);
  const grammar: Grammar = { program, quantities, matters, aboutNode: hints.aboutNode };
  const isIndex = (term: Expression): boolean =>
    indexings.length > 0 && quantities.of(term) === quantities.of(use(index));

  const roots = [...rootPlaces(grammar), ...hints.terms];
  const arrays = ofType(roots, 'array') as NamedPlace[];
  const ofGlobals = termsFrom(grammar, roots, [], 1);
  const tallies = talliesOf(ofType(ofGlobals.near, 'int'), rests, samples.configurations, compile);
  const tallied = tallies.flatMap(({ variable }) => [0n, 1n].map((count) => same(use(variable), literal(count))));
  const shared = { ...ofGlobals, special: [...ofGlobals.special, ...tallied] };
  const bare = { ...termsFrom(grammar, roots, [], 0), special: tallied };
  const instances = [
    ...shared.near.filter(pointee),
    ...hints.indices,
    ...bare.near.filter((term) => isIndex(term) && term.kind !== 'binary'),
  ];
  const landmarks = [...instances, ...hints.numbers].map((term) => ({
    kind: typeOf(term).kind,
    formula: compile(term, () => 0),
  }));
  const moments = new Moments(samples, rests, slots, tallies, landmarks);

  const drafts = draftRelations(analysis, grammar, hints, {
    shared,
    bare,
    arrays,
    value,
    index: indexings.length > 0 ? index : undefined,
    calls: calls.map((subjects) => ({
      subjects,
      terms: rests.map((point) => {
        const operation = operations.find(({ procedure }) => procedure.points[point.id] === point)!;
        return termsOfCall(grammar, operation, records.get(point)!, subjects, arrays, (live) => [
          ...hints.aboutCall(operation, live, grammar),
          ...hints.aboutPrediction(operation, point, use(value)),
        ]);
      }),
    })),
  });
  const examples = new Map(
    drafts.map((draft): [UniversalSchema, Examples] => {
      const found = examplesOf(draft, { rests, records, tallies }, moments, grammar, compile);
      const { name, description, calls, others } = draft;
      const { subjects, observations } = found.vocabulary;
      return [{ name: prefix + name, description, calls, others, subjects, observations }, found];
    }),
  );

  const keys = operations.flatMap(({ contract }) => contract.key ?? []);
  const holdsKey = (slot: number): boolean => [...records.values()].some((record) => keys.includes(record[slot]!));
  const [indexSlots, keySlots] = [
    [...slots.keys()].filter((slot) => isIndex(use(slots[slot]!))),
    [...slots.keys()].filter(holdsKey),
  ];
  return {
    samples,
    examples,
    plan: {
      rests,
      slots,
      records,
      tallies,
      schemas: [...examples.keys()],
      instances,
      indexSlots,
      keySlots,
      excludesRaces,
      prefix,
    },
  };
}
