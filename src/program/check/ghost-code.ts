// Ghost code assigns only ghosts, always ends, and changes nothing that real code can see.
import type * as tree from '../../syntax/tree.js';
import type { TreeNode } from '../../syntax/walk.js';
import { truth, zeroOf } from '../builders.js';
import { BOOL, type Type } from '../declarations.js';
import type { GhostTarget } from '../graph.js';
import { ProgramProblem } from '../problem.js';
import { checkTargets, checkUpdate, targetsOf, type Assignment } from './assignments.js';
import { checkElements } from './calls.js';
import type { Followed, GhostStatement } from './checked.js';
import { checkFormula, formulaOf, isGhostStorage } from './formulas.js';
import { claimIn, GHOST_CODE, Scope, type Context } from './scope.js';
import { declaredType } from './types.js';
import { inferValue } from './values.js';

/** An assignment is ghost code if it assigns a ghost. */
export function assignsGhost(statement: Assignment, context: Context): boolean {
  return targetsOf(statement).some((target) => isGhostTarget(target, context));
}

function isGhostTarget(target: tree.Expression, context: Context): boolean {
  if (context.setting.sequential || target.kind === 'null' || target.kind === 'malloc') return false;
  return isGhostStorage(inferValue(target, { ...context, setting: GHOST_CODE }));
}

/** What `ghost after` attaches to a write, read in the scope of that write. `@old` has this type, if there is one. */
export function followerOf(write: TreeNode, context: Context, type?: Type): Followed {
  const blocks = context.attached?.get(write);
  if (!blocks) return {};
  const { span } = blocks[0]!;
  const scope = new Scope(context.scope);
  const old = type && { name: '@old', type, temporary: false };
  if (old) scope.declare({ text: old.name, span }, { variable: old, readOnly: true });
  return { after: { code: blocks.flatMap((block) => checkGhostCode(block, { ...context, scope })), span, old } };
}

export function checkGhostCode(statement: tree.Statement, outer: Context): GhostStatement[] {
  const context = { ...outer, setting: GHOST_CODE };
  const nested = (...parts: readonly tree.Statement[]): GhostStatement[] => {
    const scope = new Scope(context.scope);
    return parts.flatMap((part) => checkGhostCode(part, { ...context, scope }));
  };
  const { span } = statement;
  switch (statement.kind) {
    case 'skip':
      return [];
    case 'ghost':
      return nested(statement.body);
    case 'block':
      return nested(...statement.statements);
    case 'variables':
      return statement.declarators.map((declarator) => declareGhost(statement, declarator, context));
    case 'assign':
    case 'update':
      return [assignGhosts(statement, context)];
    case 'if': {
      const condition = checkFormula(statement.condition, BOOL, context);
      const whenTrue = nested(statement.whenTrue);
      return [
        { kind: 'if', condition, whenTrue, whenFalse: statement.whenFalse ? nested(statement.whenFalse) : [], span },
      ];
    }
    case 'effect':
      return [
        {
          kind: 'effect',
          condition: statement.condition ? checkFormula(statement.condition, BOOL, context) : truth(true),
          span,
        },
      ];
    case 'assert': {
      const setting = { ...claimIn('an `assert` in ghost code'), past: 'allowed' } as const;
      return [{ kind: 'assert', condition: checkFormula(statement.condition, BOOL, { ...context, setting }), span }];
    }
    default:
      throw new ProgramProblem(
        'misplaced',
        'ghost code has only declarations, assignments, `if`, `assert` and `@effect`',
        span,
      );
  }
}

function declareGhost(group: tree.Variables, declarator: tree.Declarator, context: Context): GhostStatement {
  const { name, length, span } = declarator;
  if (length) throw new ProgramProblem('misplaced', 'a ghost array is a global or a field', span);
  if (group.modifier === 'enum') throw new ProgramProblem('misplaced', 'declare an `enum` outside ghost code', span);
  const type = declaredType(group, declarator, context);
  const initial = declarator.initial ? checkFormula(declarator.initial, type, context) : zeroOf(type);
  const variable = { name: name.text, type, temporary: false, ghost: true } as const;
  context.scope.declare(name, { variable, readOnly: group.modifier === 'const' });
  return { kind: 'declare', variable, initial, span };
}

function assignGhosts(statement: Assignment, context: Context): GhostStatement {
  const checked = checkTargets(statement, context);
  const real = targetsOf(statement).find((target) => !isGhostTarget(target, context));
  if (real) throw new ProgramProblem('not-assignable', 'ghost code assigns only ghosts, and this is none', real.span);
  const targets = checked.map((target): GhostTarget =>
    target.kind === 'variable'
      ? { kind: 'variable', variable: target.variable }
      : (formulaOf(target, GHOST_CODE) as GhostTarget),
  );
  const values =
    statement.kind === 'update'
      ? [checkUpdate(statement, context).result]
      : checkElements(
          statement.value,
          checked.map(({ type }) => type),
          context,
        );
  return { kind: 'assign', targets, values: values.map((value) => formulaOf(value, GHOST_CODE)), span: statement.span };
}
