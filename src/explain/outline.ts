import type { Analysis, Operation } from '../encode/analysis.js';
import { ghost, use } from '../program/builders.js';
import type { Expression } from '../program/expression.js';
import { typeOf, variablesOf } from '../program/traversal.js';
import type { Point, Procedure } from '../program/graph.js';
import type { Program } from '../program/program.js';
import type { Attempt } from '../prove/attempt.js';
import type { Assertion } from './explanation.js';
import { mentionedIn, Phrasing } from '../prove/wording/phrasing.js';
import { contextOf, inSourceOrder } from './places.js';

function assertion(procedure: Procedure, point: Point, phrasing: Phrasing, facts: readonly Expression[]): Assertion {
  const { kind } = point.instruction;
  return {
    ...contextOf(procedure, point),
    ...point.span.start,
    file: point.span.source?.file,
    kind: kind === 'loop' || kind === 'return' ? kind : 'cut',
    facts: phrasing.facts(facts),
    glossary: phrasing.glossary,
  };
}

/** What linearizability demands of each `return`. */
function returnsOf(program: Program, { procedure, contract }: Operation): Assertion[] {
  return procedure.points.flatMap((point) => {
    if (point.instruction.kind !== 'return') return [];
    const results = point.instruction.values.map((value, index) =>
      [...variablesOf(value)].some(({ temporary }) => temporary)
        ? use(ghost(`returned${index || ''}`, typeOf(value)))
        : value,
    );
    const demands = contract.returning(results).map(({ formula }) => formula);
    const phrasing = Phrasing.within(program, procedure, [...mentionedIn(demands)]);
    const found = assertion(procedure, point, phrasing, demands);
    return found.facts.length > 0 ? [{ ...found, results: results.map(phrasing.print).join(', ') }] : [];
  });
}

export function outlineOf({ program, operations }: Analysis, { findings }: Attempt): Assertion[] {
  const atCuts = findings.flatMap(({ role, subjects, facts }) =>
    role.kind === 'outline'
      ? [assertion(role.procedure, role.point, Phrasing.within(program, role.procedure, subjects), facts)]
      : [],
  );
  return [...atCuts, ...operations.flatMap((operation) => returnsOf(program, operation))].sort(inSourceOrder);
}
