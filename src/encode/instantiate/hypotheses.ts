import type { Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Hypothesis } from '../../program/program.js';
import { conjunctsOf, variablesOf } from '../../program/traversal.js';
import { sortOf } from '../horn/signature.js';
import type { Scope } from '../scope.js';
import { evaluate } from '../symbolic/evaluate.js';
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
export function likelyArguments(
  scope: Scope,
  thread: Thread,
  hypothesis: Hypothesis,
  pool: readonly Term[],
  most: number,
): Map<Variable, Term>[] {
  let instances = [new Map<Variable, Term>()];
  const isNode = ({ type }: Variable): number => Number(type.kind === 'pointer');
  for (const parameter of hypothesis.parameters.toSorted((a, b) => isNode(b) - isNode(a))) {
    instances = instances.flatMap((values) => {
      const usable = equations(hypothesis, parameter).filter(({ value }) =>
        [...variablesOf(value)].every((v) => values.has(v)),
      );
      const matches = usable.flatMap(({ value, isPast }) =>
        (isPast ? thread.earlier.toReversed() : [thread.settled]).map((heap) =>
          evaluate(scope, value, { heap, self: scope.signature.SELF, values }),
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
