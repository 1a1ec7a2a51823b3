import type { Analysis } from '../../encode/analysis.js';
import { pointee } from '../../program/builders.js';
import type { HypothesisSchema, NodeSchema, OutlineSchema, Plan, Schema } from '../../encode/plan.js';
import type { Moment } from '../../explore/interpreter/run.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { Hypothesis } from '../../program/program.js';
import type { Observed } from '../abstraction/abstractions.js';
import { Candidates } from '../candidates/candidates.js';
import { codesOf } from '../../program/analysis/literals.js';
import {
  chainVocabulary,
  hindsightVocabulary,
  passingHypothesis,
  revisitVocabulary,
  writtenVocabulary,
} from '../candidates/hypotheses.js';
import { globalVocabulary, nodeVocabulary } from '../candidates/invariants.js';
import { refound } from '../abstraction/levels.js';
import { refindingVocabulary } from '../candidates/skip-lists.js';
import { asWritten } from '../abstraction/key-readings.js';
import type { Effort } from '../effort.js';
import { anchorsOf, keyFieldOf, extremeKeysOf } from './tracked-terms.js';
import { historyMoments, invariantMoments, relyMoments, spread } from '../samples/moments.js';
import { outlineVocabulary } from '../candidates/outlines.js';
import { relyVocabulary } from '../candidates/relies.js';
import { slotsOf } from '../samples/contract-replay.js';
import { payloadsOf, type Setting, stateNumbers } from '../candidates/terms.js';
import { SAMPLE_KEYS } from '../samples/traces.js';
import type { Vocabulary } from '../candidates/vocabulary.js';

export interface Sample {
  readonly role: 'invariant' | 'rely' | 'hypothesis' | 'outline';
  readonly moments: readonly Moment[];
  readonly slots: readonly Variable[];
  readonly point?: Point;
}

/** What earlier tries have shown. */
export interface Lessons {
  /** An earlier try could not follow the flow through some write. */
  readonly flowFailed: boolean;
  /** Further candidates for the invariants of written hypotheses. */
  readonly suggestions: ReadonlyMap<Hypothesis, readonly Expression[]>;
  /** May add to a vocabulary before it is tried on these moments, whose values follow `slots`. */
  readonly extend?: (vocabulary: Vocabulary, sample: Sample) => void;
}

/** One try: a plan for the encoder, and the candidates for each of its relations. */
export interface Proposal {
  readonly plan: Plan;
  readonly candidates: ReadonlyMap<Schema, Candidates>;
}

export function propose(
  analysis: Analysis,
  observed: Observed,
  cuts: ReadonlySet<Point>,
  least: Effort,
  { flowFailed, suggestions, extend }: Lessons,
): Proposal {
  const { program, operations } = analysis;
  const { model, shape, lanes, traces, replay, compile } = observed;
  // Only a lock keeps a key from being added twice to an unsorted list that shrinks, or mends a skip list with no marks.
  const needsLock =
    !!shape?.passingKey || (!!shape?.isUnsorted && !!model?.value) || (!!model?.levels && !shape!.isFlagged);
  const effort = needsLock ? { ...least, lockFacts: true } : least;
  const chain = shape && !shape.isUnsorted && (shape.skipsChains || flowFailed) ? shape.chain : undefined;
  const structs = program.structs.filter(({ local }) => !local);
  const links = structs.flatMap(({ fields }) => fields.filter(({ type }) => type.kind === 'pointer'));
  const lookahead = effort.successors ? (model?.outflow.map(({ field }) => field) ?? links) : [];
  const backLinks = shape?.backLinks ?? [];
  const revisits = effort.revisits && !!shape?.unlinks && !shape.isFlagged;
  const setting: Setting = {
    ...analysis,
    codes: codesOf(program),
    payloads: payloadsOf(analysis, model),
    readKey: shape?.readKey ?? asWritten,
    model,
    chain,
    effort,
    lookahead,
    revisits,
    lanes,
    backLinks,
    refound: model?.levels ? refound(analysis) : [],
    isUnsorted: !!shape?.passingKey,
    sentinels: shape?.splices ? shape.sentinels : [],
    anchors: anchorsOf(analysis, model, effort),
  };
  const candidates = new Map<Schema, Candidates>();

  function sampled(
    role: Sample['role'],
    vocabulary: Vocabulary,
    some: Iterable<Moment>,
    slots: readonly Variable[] = vocabulary.subjects,
    point?: Point,
  ): Candidates {
    const moments = [...some];
    extend?.(vocabulary, { role, moments, slots, point });
    const result = new Candidates(vocabulary);
    const atoms = vocabulary.atoms.map((atom) => compile(atom, (variable) => slots.indexOf(variable)));
    const values = new Uint8Array(atoms.length);
    for (const moment of moments) {
      for (let index = 0; index < atoms.length; index++) values[index] = atoms[index]!(moment);
      result.observe(values);
    }
    return result;
  }
  /** A relation with nothing left to say is left out. */
  function schema<More>(
    name: string,
    description: string,
    found: Candidates,
    more: More,
    isRequired = false,
  ): (Schema & More)[] {
    if (!isRequired && (found.vocabulary.atoms.length === 0 || found.strongest().length === 0) && !extend) return [];
    const { subjects, observations } = found.vocabulary;
    const result = { name, description, subjects, observations, ...more };
    candidates.set(result, found);
    return [result];
  }

  const invariants: NodeSchema[] = [
    ...schema(
      'Inv',
      'the invariant of the globals',
      sampled('invariant', globalVocabulary(setting), invariantMoments(traces, undefined, effort.lockFacts)),
      {},
    ),
    ...structs.flatMap((struct) => {
      const vocabulary = nodeVocabulary(setting, struct, (node) => shape?.ranges(node) ?? []);
      const found = sampled('invariant', vocabulary, invariantMoments(traces, struct, effort.lockFacts));
      return schema(`Inv.${struct.name}*`, `the invariant of every published ${struct.name}`, found, {
        node: vocabulary.subjects[0],
      });
    }),
  ];
  const relies: NodeSchema[] = [undefined, ...structs].flatMap((struct) => {
    const { vocabulary, node, key } = relyVocabulary(setting, struct);
    const what = `what other threads may do to ${struct ? `a published ${struct.name}` : 'the globals'}`;
    return schema(
      struct ? `Rely.${struct.name}*` : 'Rely',
      what,
      sampled('rely', vocabulary, relyMoments(traces, struct)),
      {
        node,
        key,
      },
    );
  });
  const nodeHypotheses: NodeSchema[] = (model ? [pointee(model.root)!] : []).flatMap((struct) => {
    const vocabulary = hindsightVocabulary(setting, struct);
    const [node, key] = vocabulary.subjects;
    const found = sampled('hypothesis', vocabulary, historyMoments(traces, struct));
    const single = schema(`Hyp.${struct.name}*`, `what a ${struct.name} tells of the past`, found, { node, key });
    const refinds = setting.refound.length > 0;
    if (!revisits && !refinds) return single;
    const pairs = (refinds ? refindingVocabulary : revisitVocabulary)(setting, struct);
    const [first, sought, other] = pairs.subjects;
    const description = `what a ${struct.name} tells of the time ${refinds ? 'when another was linked' : 'since another was unlinked'}`;
    return [
      ...single,
      ...schema(`Hyp.${struct.name}*.since`, description, new Candidates(pairs), { node: first, key: sought, other }),
    ];
  });
  const hypotheses: HypothesisSchema[] = [
    ...program.hypotheses.flatMap((hypothesis) =>
      schema(
        `Hyp.${hypothesis.name}`,
        `the inductive invariant of hypothesis ${hypothesis.name}`,
        new Candidates(writtenVocabulary(hypothesis, suggestions.get(hypothesis) ?? [])),
        { hypothesis, written: true },
        true,
      ),
    ),
    ...stateNumbers(analysis).flatMap((number) => {
      const { hypothesis, vocabulary } = passingHypothesis(number, program.initializer.span);
      const found = sampled('hypothesis', vocabulary, historyMoments(traces, undefined, [-2, -1, 0, ...SAMPLE_KEYS]));
      return schema(`Hyp.${hypothesis.name}`, `the values that ${printExpression(number)} passes through`, found, {
        hypothesis,
        written: false,
      });
    }),
  ];
  const outlines: OutlineSchema[] = operations.flatMap((operation) => {
    const { procedure } = operation;
    return procedure.points
      .filter((point) => cuts.has(point) && (point.instruction.kind === 'loop' || lanes.length === 0))
      .flatMap((point, index) => {
        const found = sampled(
          'outline',
          outlineVocabulary(setting, operation, point),
          spread(replay.visits.get(point) ?? [], effort.visits),
          slotsOf(operation),
          point,
        );
        return schema(
          `At.${procedure.name}.${index + 1}`,
          `the proof outline at cut point ${index + 1} of ${procedure.name}`,
          found,
          { procedure, point },
          true,
        );
      });
  });

  const isTree = !!model && model.outflow.length > 1;
  const isLinked = operations.some(({ ownership }) => ownership.linked);
  return {
    candidates,
    plan: {
      flowModel: model,
      invariants,
      relies,
      nodeHypotheses,
      hypotheses,
      outlines,
      chain:
        chain &&
        schema(
          'Chain',
          'the lemma about chains of frozen nodes',
          new Candidates(chainVocabulary(setting, chain)),
          { rule: chain },
          true,
        )[0],
      detour: 2 + Number(isLinked) + Number(flowFailed),
      splices: isTree && shape!.splices ? keyFieldOf(model) : undefined,
      companions: setting.refound.length > 0 ? setting.refound : undefined,
      passingKey: shape?.passingKey,
      nesting: effort.nesting,
      hypothesisInstances: effort.hypothesisInstances,
      extremeKeys: extremeKeysOf(analysis, observed, invariants),
      anchors: setting.anchors,
      lookahead: [...lookahead, ...backLinks],
      retained: effort.retained,
      thorough: effort.thorough || (isTree && shape!.unlinks),
    },
  };
}
