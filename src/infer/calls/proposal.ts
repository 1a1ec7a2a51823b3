// A plan for the proof rule over running calls, and what the learner needs to solve it.
import type { Analysis } from '../../encode/analysis.js';
import type { CallSubjects, CallsPlan, Universal, UniversalSchema } from '../../encode/calls/plan.js';
import { restingPoints } from '../../encode/calls/rests.js';
import type { Schema } from '../../encode/plan.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Moment } from '../../explore/interpreter/run.js';
import { binary, ghost, literal, pointee, pointerTo, same, use } from '../../program/builders.js';
import { INT, type Struct, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { typeOf, variablesOf } from '../../program/traversal.js';
import { Vocabulary } from '../candidates/vocabulary.js';
import type { Hints } from '../ghosts/hints.js';
import { exactEquations, usualEquations, type Column } from '../learner/equations.js';
import { atomsOfPair, ofType, placesFrom, rootPlaces, type Grammar } from '../learner/grammar.js';
import { Locations } from '../learner/locations.js';
import { Quantities } from '../learner/quantities.js';
import type { Examples } from '../learner/space.js';
import { spread } from '../samples/moments.js';
import { atomsOver, isOfPresent, termsFrom, termsOfCall, type Terms } from './atoms.js';
import { sampleConfigurations, type Samples } from './configurations.js';
import { layoutOf, Moments } from './moments.js';
import { recordsOf, subjectsOf } from './records.js';
import { talliesOf } from './tallies.js';

const CONFIGURATIONS = 30_000;
/** How many moments of a location are searched for equations. */
const MINED = 150;

export interface CallsProposal {
  readonly plan: CallsPlan;
  readonly examples: ReadonlyMap<Schema, Examples>;
  readonly samples: Samples;
}

export function proposeCalls(analysis: Analysis, hints: Hints, compile: FormulaCompiler, excludesRaces: boolean): CallsProposal {
  const { program, operations, ignored } = analysis;
  const rests = operations.flatMap((operation) => restingPoints(analysis, operation, excludesRaces));
  const operationAt = rests.map((point) => operations.find(({ procedure }) => procedure.points[point.id] === point)!);
  const layout = recordsOf(analysis, rests, new Quantities(program));
  const { slots, records } = layout;
  const samples = sampleConfigurations(analysis, layout, compile, CONFIGURATIONS);
  const [me, other] = [subjectsOf(layout, ''), subjectsOf(layout, 'other.')];
  const aliases = [me, other].flatMap((call) => call.slots.map((slot, index) => [use(slot), use(slots[index]!)] as const));
  const quantities = new Quantities(program, aliases);
  const grammar: Grammar = { program, quantities, matters: (location) => !ignored.has(location) && !hints.hidden.has(location), flowing: hints.flowing, aboutNode: hints.aboutNode };

  const roots = rootPlaces(grammar);
  const arrays = ofType(roots, 'array');
  const ofGlobals = termsFrom(grammar, [...roots, ...hints.terms], [], 1);
  const tallies = talliesOf(ofType(ofGlobals.near, 'int'), rests, samples.configurations, compile);
  const counts = tallies.map(({ variable }) => use(variable));
  const tallied = counts.flatMap((count) => [same(count, literal(0n)), same(count, literal(1n))]);
  const shared: Terms = { ...ofGlobals, special: [...ofGlobals.special, ...tallied] };
  const bare = { ...termsFrom(grammar, [...roots, ...hints.terms], [], 0), special: tallied };
  const indexing = new Set([...arrays, ...program.structs.flatMap(({ fields }) => fields.filter(({ type }) => type.kind === 'array').map((field): Expression => ({ kind: 'field', node: { kind: 'null', struct: field.struct }, field })))].map((array) => quantities.ofIndex(array as Expression & { kind: 'global' })));
  const isIndex = (term: Expression): boolean => indexing.has(quantities.of(term)!);
  const instances = [...shared.near.filter(pointee), ...hints.indices, ...bare.near.filter(isIndex)];
  const landmarks = instances.map((term) => ({ kind: typeOf(term).kind, formula: compile(term, () => 0) }));
  const moments = new Moments(samples.configurations, rests, slots, tallies, landmarks);

  const callTerms = (call: CallSubjects): Terms[] =>
    rests.map((point, at) => termsOfCall(grammar, operationAt[at]!, records.get(point)!, call, arrays, (live) => hints.aboutCall(operationAt[at]!, live, grammar)));
  const [mine, theirs] = [callTerms(me), callTerms(other)];
  const present = (terms: Terms): Terms => ({ ...terms, special: terms.special.filter(isOfPresent) });
  const together = (all: readonly Terms[]): Terms => ({ ...all[0]!, near: distinct(all.flatMap(({ near }) => near)), far: [], special: [] });
  const nodeTerms = (node: Variable): Terms => termsFrom(grammar, [use(node)], arrays, 2);

  const schemas: UniversalSchema[] = [];
  const examples = new Map<Schema, Examples>();
  const distinct = (terms: readonly Expression[]): Expression[] => {
    const vocabulary = new Vocabulary([...me.slots, ...other.slots]);
    return [...new Map(terms.map((term) => [vocabulary.keyOf(term), term])).values()];
  };

  function relation(name: string, description: string, penalty: number, universal: Universal, atomsOf: (equations: (terms: readonly Terms[], location: number) => Expression[]) => Expression[]): void {
    const subjects = layoutOf(universal, tallies);
    const compiled = (expression: Expression) => compile(expression, (variable) => subjects.indexOf(variable));
    const known = new Map<number, Moment[]>();
    const samplesAt = (location: number): Moment[] => known.get(location) ?? known.set(location, moments.at(universal, location)).get(location)!;
    const equations = (groups: readonly Terms[], location: number): Expression[] => {
      const numbers = ofType(groups.flatMap(({ near, far }) => [...near, ...far]), 'int').filter((term) => quantities.of(term)?.isArithmetic);
      const columns = (some: readonly Moment[]): Column[] =>
        [...counts, ...numbers].map((term) => ({ term, values: spread(some, MINED).map(compiled(term)), moduli: [...(quantities.of(term)?.moduli ?? [])] }));
      const all = columns(samplesAt(location));
      const idle = universal.calls.length > 0 ? [] : columns(moments.at(universal, location, ({ calls }) => calls.length === 0));
      return [...exactEquations(all), ...exactEquations(idle), ...usualEquations(all)];
    };
    const vocabulary = new Vocabulary(subjects, universal.others);
    for (const atom of atomsOf(equations)) vocabulary.literal(atom);
    if (vocabulary.atoms.length === 0 && universal.calls.length === 0) return;
    const locators = universal.calls.map(({ at }) => at);
    for (const at of locators) vocabulary.observe(use(at));
    const locations = new Locations(locators, rests.length);
    const slotsIn = vocabulary.atoms.map((atom) => {
      const variables = variablesOf(atom);
      return universal.calls.map((call) => call.slots.flatMap((slot, index) => (variables.has(slot) ? [index] : [])));
    });
    const schema = { name, description, subjects, observations: vocabulary.observations, ...universal };
    schemas.push(schema);
    examples.set(schema, {
      vocabulary,
      locators,
      pointCount: rests.length,
      penalty,
      samplesAt,
      compile: compiled,
      hasMeaning: (atom, location) =>
        locations.pointsOf(location).every((at, call) => slotsIn[atom]![call]!.every((slot) => records.get(rests[at]!)![slot])),
    });
  }

  relation('Inv.calls', 'the invariant of the globals', 0, { calls: [], others: [] }, (equations) => [...atomsOver(grammar, [shared], true), ...equations([shared], 0)]);
  const structs = program.structs.filter((struct) => !struct.local && placesFrom(grammar, [{ kind: 'null', struct }], 1).length > 0 && !isHeader(struct));
  function isHeader(struct: Struct): boolean {
    return roots.some((root) => root.kind === 'field' && root.field.struct === struct);
  }
  for (const struct of structs) {
    const x = ghost('x', pointerTo(struct));
    const terms = nodeTerms(x);
    relation(`Each.${struct.name}*`, `the invariant of every published ${struct.name}`, 1, { calls: [], others: [x] }, (equations) => [...atomsOver(grammar, [terms, bare], true), ...equations([terms, bare], 0)]);
  }
  const indices = [...indexing].map((quantity, index) => ({ quantity, i: ghost(index === 0 ? 'i' : `i${index}`, INT) }));
  void indices;
  if (rests.length > 0) {
    relation('Call', 'what holds of every running call', 2, { calls: [me], others: [] }, (equations) =>
      mine.flatMap((terms, at) => [...atomsOver(grammar, [terms, shared], true), ...equations([terms, shared], at)]),
    );
    relation('Pair', 'what holds of any two running calls', 6, { calls: [me, other], others: [] }, () => [
      ...[mine, theirs].flatMap((call) => call.flatMap((terms) => atomsOver(grammar, [present(terms), bare], false))),
      ...crossAtoms(together(mine), together(theirs)),
    ]);
    for (const struct of structs) {
      const x = ghost('x', pointerTo(struct));
      const terms = nodeTerms(x);
      relation(`Call.${struct.name}*`, `what holds of every running call and published ${struct.name}`, 10, { calls: [me], others: [x] }, (equations) => [
        ...atomsOver(grammar, [{ ...terms, self: use(me.self) }, bare], true),
        ...mine.flatMap((call, at) => [...atomsOver(grammar, [present(call)], false), ...equations([terms, bare], at)]),
        ...crossAtoms(together(mine), terms),
      ]);
    }
  }
  function crossAtoms(first: Terms, second: Terms): Expression[] {
    return first.near.flatMap((a) => second.near.flatMap((b) => atomsOfPair(grammar, a, b)));
  }
  void binary;

  const slotsWhere = (test: (slot: Variable) => boolean): number[] => slots.flatMap((slot, index) => (test(slot) ? [index] : []));
  const keys = operations.flatMap(({ contract }) => contract.key ?? []);
  return {
    samples,
    examples,
    plan: {
      rests, slots, records, tallies, schemas, instances, excludesRaces,
      indexSlots: slotsWhere((slot) => isIndex(use(slot))),
      keySlots: slots.flatMap((_, index) => ([...records.values()].some((record) => keys.includes(record[index]!)) ? [index] : [])),
    },
  };
}
