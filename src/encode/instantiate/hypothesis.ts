import { and, implies, type Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { conjunctsOf, variablesOf } from '../../program/traversal.js';
import type { Hypothesis } from '../../program/program.js';
import { evaluate } from '../symbolic/evaluate.js';
import { arbitraryHeap, type Heap, isPublished } from '../symbolic/heap.js';
import { memoryOf } from '../symbolic/history.js';
import type { OperationBlock } from '../obligations/operation.js';
import { applicationOf } from '../horn/relations.js';
import { sortOf } from '../horn/signature.js';
import { type Thread, unique } from '../symbolic/thread.js';

/** What the premises equate a parameter with, now or in the past. */
function equations({ premises }: Hypothesis, parameter: Variable): { value: Expression; isPast: boolean }[] {
  const isParameter = (part: Expression): boolean => part.kind === 'variable' && part.variable === parameter;
  return premises.flatMap((premise) =>
    conjunctsOf(premise.kind === 'past' ? premise.body : premise).flatMap((part) => {
      if (part.kind !== 'binary' || part.operator !== '==') return [];
      const value = isParameter(part.left) ? part.right : isParameter(part.right) ? part.left : undefined;
      return value ? [{ value, isPast: premise.kind === 'past' }] : [];
    }),
  );
}

/** Likely values for the parameters. Any would be sound. */
function instancesOf(
  block: OperationBlock,
  thread: Thread,
  hypothesis: Hypothesis,
  pool: readonly Term[],
  most: number,
) {
  let instances = [new Map<Variable, Term>()];
  const isNode = ({ type }: Variable): number => Number(type.kind === 'pointer');
  for (const parameter of hypothesis.parameters.toSorted((a, b) => isNode(b) - isNode(a))) {
    instances = instances.flatMap((values) => {
      const usable = equations(hypothesis, parameter).filter(({ value }) =>
        [...variablesOf(value)].every((v) => values.has(v)),
      );
      const matches = usable.flatMap(({ value, isPast }) =>
        (isPast ? thread.earlier.toReversed() : [thread.settled]).map((heap) =>
          evaluate(block.scope, value, block.knowledge.view(heap, values)),
        ),
      );
      const isFixed = usable.some(({ isPast }) => !isPast);
      const options = [...matches, ...(isFixed ? [] : pool.filter(({ sort }) => sort === sortOf(parameter.type)))];
      return unique(options).map((option) => new Map(values).set(parameter, option));
    });
    instances = instances.slice(0, most);
  }
  return instances.slice(0, most);
}

/**
 * Temporal interpolation: instantiates the hypotheses in the present state. Where one concludes `past(o)`, the moment
 * of `o` gets a heap of its own, so that whatever else holds there is past too.
 */
export function recall(block: OperationBlock, thread: Thread, results: readonly Term[], isWanted = true): void {
  const { scope, knowledge } = block;
  const { path, settled: heap, history } = thread;
  const { self } = history;
  const { whereWanted, elsewhere } = scope.plan.recall;
  const numbers = [...thread.values.values()].filter((value) => !scope.signature.structOf(value));
  const pool = unique([...results, ...block.keys(thread), ...numbers.toReversed(), ...thread.focus.toReversed()]);
  for (const schema of scope.plan.hypotheses.filter(({ written }) => written || isWanted))
    for (const values of instancesOf(block, thread, schema.hypothesis, pool, isWanted ? whereWanted : elsewhere)) {
      const terms = [...values.values()];
      if (!path.isFirst(`${schema.name} ${heap.version} ${terms.map(({ id }) => id).join()}`)) continue;
      const nodes = terms.filter((term) => scope.signature.structOf(term));
      const view = { heap, history, self, values };
      path.apply(applicationOf(scope, schema, view, and(...nodes.map((node) => isPublished(heap, node)))));

      const { conclusion } = schema.hypothesis;
      if (conclusion.kind !== 'past') continue;
      const memory = memoryOf(conclusion.body);
      const args = memory.args.map((arg) => evaluate(scope, arg, view));
      const happened = history.held(memory, args);
      const moment = someMoment(block, heap);
      knowledge.learn(path, moment, [...nodes, ...knowledge.valuesOf(moment, scope.plan.anchors)], block.keys(thread));
      path.assume(implies(happened, history.moment(moment, memory, args)));
      thread.history = thread.history.including(moment, happened);
    }
}

/** Any heap between two steps of this run. What never changes once published is as it is now. */
function someMoment({ scope }: OperationBlock, now: Heap): Heap {
  const heap = arbitraryHeap(scope);
  const fields = [...heap.fields].map(
    ([field, arbitrary]) => [field, scope.mutable.has(field) ? arbitrary : now.fields.get(field)!] as const,
  );
  return { ...heap, fields: new Map(fields) };
}
