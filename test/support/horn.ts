import { TRUE } from '../../src/logic/term.js';

const span = { start: { line: 1, column: 1 }, end: { line: 1, column: 2 } };

export const holds = (relation, args, guard = TRUE) => ({ relation, args, guard });

/** The head is an application of a relation, or a formula. */
export function clause(id, facts, applications, head) {
  return {
    id,
    kind: 'lemma',
    span,
    description: id,
    shown: [],
    body: [{ facts, applications, waypoints: [] }],
    head: head.relation
      ? { kind: 'relation', application: head }
      : { kind: 'goals', goals: [{ formula: head, description: id, span }] },
  };
}

/** What CHC-COMP asks of a benchmark, checked on its parsed commands. */
export function expectChcComp(commands) {
  expect(commands[0]).toEqual(['set-logic', 'HORN']);
  const kinds = commands.slice(1).map(([kind]) => `${kind} `);
  expect(kinds.join('')).toMatch(/^(declare-fun )+(assert )+check-sat (exit )?$/);
  const declarations = commands.filter(([kind]) => kind === 'declare-fun');
  const relations = new Set(declarations.map(([, name]) => name));
  const isPlain = (sort) => sort === 'Int' || sort === 'Bool';
  expect(declarations.filter(([, , domain, sort]) => sort !== 'Bool' || !domain.every(isPlain))).toEqual([]);

  const operators = new Set(['not', 'and', 'or', '=>', 'ite', '=', '<', '<=', '+', '-', '*']);
  const heads = commands
    .filter(([kind]) => kind === 'assert')
    .map(([, [quantifier, bindings, [arrow, premise, head]]]) => {
      expect([quantifier, arrow]).toEqual(['forall', '=>']);
      const body = premise[0] === 'and' ? premise.slice(1) : [premise];
      expect(premise[0] !== 'and' || body.length > 1).toBe(true);
      const variables = new Set(bindings.filter(([, sort]) => isPlain(sort)).map(([name]) => name));
      expect(variables.size).toBe(bindings.length);
      const isAtom = (term) =>
        relations.has(term) || (relations.has(term[0]) && term.slice(1).every((arg) => variables.has(arg)));
      const isConstraint = (term) =>
        typeof term === 'string'
          ? variables.has(term) || /^(true|false|\d+)$/.test(term)
          : operators.has(term[0]) && term.slice(1).every(isConstraint);
      expect(isConstraint(premise) || (body.slice(0, -1).every(isAtom) && isConstraint(body.at(-1)))).toBe(true);
      expect(head === 'false' || (isAtom(head) && (relations.has(head) || new Set(head).size === head.length))).toBe(
        true,
      );
      return head;
    });
  expect(heads.indexOf('false')).toBe(heads.length - 1);
}
