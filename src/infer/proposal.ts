import type { Analysis } from '../encode/analysis.js';
import { MAX, MIN, partsOf, pointee, useGlobal } from '../encode/formulas.js';
import type { HypothesisSchema, NodeSchema, OutlineSchema, Plan, Schema } from '../encode/plan.js';
import type { FormulaCompiler } from '../explore/formula.js';
import type { Moment } from '../explore/run.js';
import type { Field, Variable } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import { variablesOf } from '../program/expressions.js';
import type { Point, Procedure } from '../program/graph.js';
import { printExpression } from '../program/print.js';
import type { FlowModel, Hypothesis } from '../program/program.js';
import { Candidates } from './candidates.js';
import { codesOf } from './codes.js';
import {
  chainVocabulary,
  hindsightVocabulary,
  passingHypothesis,
  revisitVocabulary,
  writtenVocabulary,
} from './hypothesis-candidates.js';
import { globalVocabulary, nodeVocabulary } from './invariant-candidates.js';
import { asWritten } from './key-readings.js';
import { historyMoments, invariantMoments, relyMoments, spread } from './moments.js';
import { outlineVocabulary } from './outline-candidates.js';
import { relyVocabulary } from './rely-candidates.js';
import { type Replay, slotsOf } from './replay.js';
import type { Shape } from './shape.js';
import { fieldsOf, type Setting, stateNumbers } from './terms.js';
import { SAMPLE_KEYS, type Trace } from './traces.js';
import type { Vocabulary } from './vocabulary.js';

/** How many visits to a cut point are looked at on the first try, and on later ones. */
const VISITS = [300, 1500];

/** What is known of a program under one abstraction before any query. */
export interface Evidence {
  readonly model?: FlowModel;
  readonly shape?: Shape;
  readonly traces: readonly Trace[];
  readonly replay: Replay;
  readonly compile: FormulaCompiler;
  readonly cuts: ReadonlySet<Point>;
}

export interface Effort {
  /** 0 for the first try. Each further level offers more candidates. */
  readonly width: number;
  /** An earlier try could not follow the flow through some write. */
  readonly flowFailed: boolean;
  /** Further candidates for the invariants of written hypotheses. */
  readonly suggestions: ReadonlyMap<Hypothesis, readonly Expression[]>;
}

/** One try: a plan for the encoder, and the candidates for each of its relations. */
export interface Proposal {
  readonly plan: Plan;
  readonly candidates: ReadonlyMap<Schema, Candidates>;
}

function distinct(expressions: readonly Expression[]): Expression[] {
  return [...new Map(expressions.map((expression) => [printExpression(expression), expression])).values()];
}

/** The global that a pointer stands for, if it never holds anything else. */
function onlyGlobalIn({ points }: Procedure, pointer: Expression): Expression[] {
  if (pointer.kind !== 'variable') return pointer.kind === 'global' ? [pointer] : [];
  const values = points.flatMap(({ instruction: step }) => {
    if (step.kind === 'assign') return step.values.filter((_, index) => step.targets[index] === pointer.variable);
    return step.kind === 'read' && step.target === pointer.variable ? [step.place] : [];
  });
  return distinct(values).length === 1 && variablesOf(values[0]!).size === 0 ? [values[0]!] : [];
}

function anchorsOf({ program }: Analysis, model: FlowModel | undefined, width: number): Expression[] {
  const { specification, globals, operations } = program;
  const pointers = globals.map(useGlobal).filter(pointee);
  if (specification.kind === 'user') {
    const mentioned = [
      ...(specification.abstraction?.values.values() ?? []),
      ...(specification.helping ? [specification.helping.slot] : []),
    ];
    const places = [...mentioned.flatMap(partsOf), ...(width > 0 ? pointers.flatMap(fieldsOf) : [])];
    return distinct([
      ...pointers,
      ...places.filter((part) => part.kind === 'field' && pointee(part) && variablesOf(part).size === 0),
    ]);
  }
  const locked = operations.flatMap((procedure) =>
    procedure.points.flatMap(({ instruction: step }) =>
      step.kind === 'lock' && step.place.kind === 'field' ? onlyGlobalIn(procedure, step.place.node) : [],
    ),
  );
  return distinct([...locked, ...(model?.root.kind === 'field' ? [model.root.node] : [])]);
}

/** The ends of the ranges that invariants mention: their paths run through every node that has flow. */
function probesOf({ program }: Analysis, { shape, model }: Evidence, schemas: readonly Schema[]): Expression[] {
  if (!model || !shape) return [];
  const formulas = [
    ...program.invariants.flatMap(({ claims }) => claims.map(({ formula }) => formula)),
    ...schemas.flatMap(({ observations }) => observations),
  ];
  const ends = formulas
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === 'flow-range' && part.node.kind === 'variable' ? [part.low, part.high] : []));
  const found = distinct(ends.filter(({ kind }) => kind === 'constant'));
  return found.length === 0 && model.outflow.length === 1 ? [MAX, MIN] : found;
}

function keyFieldOf({ outflow }: FlowModel): Field | undefined {
  const parts = outflow.flatMap(({ holds }) => partsOf(holds.formula));
  return parts.flatMap((part) => (part.kind === 'field' && part.field.type.kind === 'int' ? [part.field] : []))[0];
}

export function propose(analysis: Analysis, evidence: Evidence, { width, flowFailed, suggestions }: Effort): Proposal {
  const { program, operations } = analysis;
  const { model, shape, traces, replay, compile, cuts } = evidence;
  const chain = shape && (shape.skipsChains || flowFailed) ? shape.chain : undefined;
  const lookahead =
    width > 1
      ? (model?.outflow.map(({ field }) => field) ??
        program.structs.flatMap(({ fields }) => fields.filter(({ type }) => type.kind === 'pointer')))
      : [];
  const revisits = width === 1 && !!shape?.unlinks && !shape.isFlagged;
  const setting: Setting = {
    ...analysis,
    codes: codesOf(program),
    readKey: shape?.readKey ?? asWritten,
    model,
    chain,
    width,
    lookahead,
    revisits,
    sentinels: shape?.splices ? shape.sentinels : [],
    anchors: anchorsOf(analysis, model, width),
  };
  const candidates = new Map<Schema, Candidates>();

  function sampled(
    vocabulary: Vocabulary,
    moments: Iterable<Moment>,
    slots: readonly Variable[] = vocabulary.subjects,
  ): Candidates {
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
    if (!isRequired && (found.vocabulary.atoms.length === 0 || found.strongest().length === 0)) return [];
    const { subjects, observations } = found.vocabulary;
    const result = { name, description, subjects, observations, ...more };
    candidates.set(result, found);
    return [result];
  }

  const invariants: NodeSchema[] = [
    ...schema(
      'Inv',
      'the invariant of the globals',
      sampled(globalVocabulary(setting), invariantMoments(traces, undefined, width > 0)),
      {},
    ),
    ...program.structs.flatMap((struct) => {
      const vocabulary = nodeVocabulary(setting, struct, (node) => shape?.ranges(node) ?? []);
      const found = sampled(vocabulary, invariantMoments(traces, struct, width > 0));
      return schema(`Inv.${struct.name}*`, `the invariant of every published ${struct.name}`, found, {
        node: vocabulary.subjects[0],
      });
    }),
  ];
  const relies: NodeSchema[] = [undefined, ...program.structs].flatMap((struct) => {
    const { vocabulary, node, key } = relyVocabulary(setting, struct);
    const what = `what other threads may do to ${struct ? `a published ${struct.name}` : 'the globals'}`;
    return schema(struct ? `Rely.${struct.name}*` : 'Rely', what, sampled(vocabulary, relyMoments(traces, struct)), {
      node,
      key,
    });
  });
  const nodeHypotheses: NodeSchema[] = (model ? [pointee(model.root)!] : []).flatMap((struct) => {
    const vocabulary = hindsightVocabulary(setting, struct);
    const [node, key] = vocabulary.subjects;
    const found = sampled(vocabulary, historyMoments(traces, struct, SAMPLE_KEYS));
    const single = schema(`Hyp.${struct.name}*`, `what a ${struct.name} tells of the past`, found, { node, key });
    if (!revisits) return single;
    const pairs = revisitVocabulary(setting, struct);
    const [first, sought, other] = pairs.subjects;
    const description = `what a ${struct.name} tells of the time since another was unlinked`;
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
      const found = sampled(vocabulary, historyMoments(traces, undefined, [-2, -1, 0, ...SAMPLE_KEYS]));
      return schema(`Hyp.${hypothesis.name}`, `the values that ${printExpression(number)} passes through`, found, {
        hypothesis,
        written: false,
      });
    }),
  ];
  const outlines: OutlineSchema[] = operations.flatMap((operation) => {
    const { procedure } = operation;
    return procedure.points
      .filter((point) => cuts.has(point))
      .flatMap((point, index) => {
        const found = sampled(
          outlineVocabulary(setting, operation, point),
          spread(replay.visits.get(point) ?? [], VISITS[Math.min(width, 1)]!),
          slotsOf(operation),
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
      nesting: width > 1 ? 2 : 1,
      probes: probesOf(analysis, evidence, invariants),
      anchors: setting.anchors,
      lookahead,
      retained: width > 0 ? 2 : 0,
      thorough: width > 0 || (isTree && shape!.unlinks),
    },
  };
}
