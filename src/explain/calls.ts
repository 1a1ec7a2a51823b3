// What is particular to a proof by the rule over running calls, and to the ghosts of either rule.
import type { Rank } from '../encode/ghosts/lock-order.js';
import type { Ghosted } from '../infer/ghosts/choice.js';
import type { Clause } from '../logic/horn.js';
import { literal, same, use, when } from '../program/builders.js';
import type { Field, Global } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import type { Program } from '../program/program.js';
import type { CallsRole, Finding } from '../prove/attempt.js';
import { discharged } from '../prove/wording/implications.js';
import { mentionedIn, Phrasing } from '../prove/wording/phrasing.js';
import { groupBy } from '../prove/wording/resting-places.js';
import { factsAt, inOwnNames, statementsOf } from '../prove/wording/statements.js';
import type { Assertion, Assumption, EffectMark } from './explanation.js';
import { contextOf, inSourceOrder, textOf } from './places.js';

/** It is about one call and nothing else, so its facts stand beside the lines. */
export const isOutline = (role: Finding['role']): role is CallsRole =>
  role.kind === 'calls' && role.calls.length === 1 && role.others.length === 0;

export function restingOutline(program: Program, findings: readonly Finding[]): Assertion[] {
  const assertions = findings.flatMap(({ role, facts }) =>
    (isOutline(role) ? role.rests : []).map(({ procedure, point }, at): Assertion => {
      const calls = role as CallsRole;
      const formulas = factsAt(calls, at, facts).map((fact) => inOwnNames(calls, [at], fact));
      const phrasing = Phrasing.within(program, procedure, [...mentionedIn(formulas)]);
      const isLoop = point.instruction.kind === 'loop';
      return {
        ...contextOf(procedure, point),
        ...point.span.start,
        file: point.span.source?.file,
        kind: isLoop ? 'loop' : 'cut',
        step: isLoop ? undefined : textOf(program.source, point.span).replace(/;$/, ''),
        facts: phrasing.facts(
          discharged(formulas, Phrasing.within(program, procedure, [...mentionedIn(formulas)]).print),
        ),
        glossary: phrasing.glossary,
      };
    }),
  );
  // A check that the prover adds before a step has that step's place.
  return groupBy(assertions, ({ facts: _facts, glossary: _glossary, ...place }) => JSON.stringify(place)).map((alike) =>
    alike.at(-1)!,
  );
}

/** What a clause assumes of running calls. Of the outline, that is only the part for the point at which it starts. */
export function assumedOfCalls(
  program: Program,
  { body }: Clause,
  finding: Finding & { readonly role: CallsRole },
  used?: readonly Expression[],
): Assumption[] {
  const { relation, role } = finding;
  const locator = relation.parameters.findIndex((one) => one.kind === 'apply' && one.symbol.name.startsWith('at@'));
  const points = body
    .flatMap(({ applications }) => applications)
    .filter((application) => application.relation === relation)
    .map(({ args }) => args[locator]);
  const [start] = points;
  const isOnly = role.calls.length === 1 && start?.kind === 'literal' && points.every((point) => point === start);
  const here = (fact: Expression): Expression[] =>
    isOnly
      ? factsAt(role, Number(start.value), [fact]).map((claim) =>
          when(same(use(role.calls[0]!.at), literal(BigInt(start.value))), claim),
        )
      : [fact];
  const stated = (facts: readonly Expression[]) => statementsOf(program, { ...finding, facts: facts.flatMap(here) });
  // Each fact stays apart, so that it can be marked.
  const rows = finding.facts.flatMap((fact) => stated([fact]).map((row) => ({ ...row, isUsed: used?.includes(fact) })));
  return groupBy(rows, ({ about }) => about).map((alike) => ({
    about: alike[0]!.about,
    facts: alike.flatMap(({ facts }) => facts),
    needed: used && alike.filter(({ isUsed }) => isUsed).flatMap(({ facts }) => facts),
  }));
}

export function effectsOf({ written, chosen, lacksEffects }: Ghosted): EffectMark[] {
  return written.operations
    .flatMap((procedure) =>
      procedure.points.flatMap((point) =>
        [point.instruction, ...(chosen.code.get(point) ?? [])].flatMap((step): EffectMark[] => {
          if (step.kind !== 'effect') return [];
          const phrasing = Phrasing.within(written, procedure, [...mentionedIn([step.when])]);
          const condition = phrasing.print(step.when);
          const glossary = phrasing.glossary.map((sentence) => `, where ${sentence}`).join('');
          return [
            {
              ...contextOf(procedure, point),
              ...point.span.start,
              file: point.span.source?.file,
              step: textOf(written.source, point.span),
              when: condition === 'true' ? undefined : condition + glossary,
              written: step === point.instruction,
              refuted: lacksEffects || undefined,
            },
          ];
        }),
      ),
    )
    .sort(inSourceOrder);
}

export function lockOrderOf({ chosen: { ranks = new Map() } }: Ghosted): string[] {
  const describe = ([lock, { by }]: [Field | Global, Rank]): string => {
    const name = 'struct' in lock ? `${lock.struct.name}::${lock.name}` : lock.name;
    if (by)
      return `${name}, by ${by.ascending ? 'ascending' : 'descending'} ${by.key === 'index' ? by.key : by.key.name}`;
    return 'struct' in lock || lock.type.kind === 'array' ? `${name}, one at a time` : name;
  };
  return [...ranks].sort(([, a], [, b]) => a.level - b.level).map(describe);
}
