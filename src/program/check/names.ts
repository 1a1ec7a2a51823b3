// What a name in an expression stands for, and who may read it.
import type * as tree from '../../syntax/tree.js';
import { SELF, use } from '../builders.js';
import { THREAD } from '../declarations.js';
import { ProgramProblem } from '../problem.js';
import type { Value } from './checked.js';
import { findConstant } from './constants.js';
import { notAllowed } from './ghosts.js';
import { CODE, type Context } from './scope.js';
import { unknownName } from './suggest.js';
import { isCollection } from './types.js';
import { atom, mismatch } from './values.js';

const BUILT_IN_NAMES = ['true', 'false', 'NULL', 'MIN', 'MAX', 'UNLOCKED', 'malloc'];

export function inferName(name: tree.Name, context: Context): Value {
  const { text, span } = name;
  const { scope, symbols, setting } = context;
  const constant = findConstant(text, context);
  if (constant) return atom(constant, span);
  const local = scope.find(text);
  if (local && 'variable' in local) {
    if (local.variable.ghost) requireGhostState(name, context);
    return atom(use(local.variable), span);
  }
  const global = symbols.globals.get(text);
  if (global && setting.sequential) {
    throw new ProgramProblem('bad-spec', `a \`spec\` block sees only its own state, not the global \`${text}\``, span);
  }
  if (global?.ghost) requireGhostState(name, context);
  if (global) return { kind: 'global', global, type: global.type, span };
  const seesGhosts = setting.ghosts || setting.ghostState;
  const variable = symbols.state.get(text);
  if (variable) {
    if (!seesGhosts) throw notAllowed(`the \`spec\` variable \`${text}\``, span, setting);
    // State that is no function of the heap is a ghost like any other.
    if (!symbols.abstracted || isCollection(variable.type)) requireGhostState(name, context);
    return { kind: 'ghost', expression: { kind: 'state', variable }, type: variable.type, span };
  }
  if (text === 'SELF') {
    if (!seesGhosts) throw notAllowed('`SELF`', span, setting);
    return { kind: 'ghost', expression: SELF, type: THREAD, span };
  }
  if (text === '@old')
    throw new ProgramProblem(
      'misplaced',
      '`@old` stands only in `ghost after` an atomic instruction on one place',
      span,
    );
  if (symbols.functions.has(text)) throw mismatch('a value', `the function \`${text}\``, span);
  const ghosts = seesGhosts ? [...symbols.state.keys(), 'SELF'] : [];
  const known = [...scope.names(), ...symbols.globals.keys(), ...symbols.constants.keys(), ...ghosts];
  throw unknownName('name', name, [...known, ...BUILT_IN_NAMES]);
}

/** A ghost must have no bearing on which executions there are. */
export function requireGhostState({ text, span }: tree.Name, { setting }: Context): void {
  if (setting.ghostState) return;
  const [reader, hint] =
    setting === CODE
      ? ['real code', '; only ghost code, `assert` and invariants can, so test it with `ghost if`']
      : [setting.ghosts ? 'an `assume`' : setting.name, ''];
  throw new ProgramProblem('misplaced', `\`${text}\` is a ghost, which ${reader} cannot use${hint}`, span);
}
