import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { BOOL, THREAD, type Global, type Variable } from '../declarations.js';
import { count, ProgramProblem } from '../problem.js';
import { checkAssignment, declare, fill, type Assignment } from './assignments.js';
import { argumentOf, checkValues, inferLocation, inferProducer } from './calls.js';
import { isLocation, type Body, type Signature, type Statement, type Values } from './checked.js';
import { exitsOf } from './exits.js';
import { checkClaims, formulaOf, hasGhost } from './formulas.js';
import { assignsGhost, checkGhostCode, followerOf } from './ghost-code.js';
import { keyFlows } from './ghosts.js';
import { inferName } from './names.js';
import { claimIn, Scope, type Context, type Setting } from './scope.js';
import { unknownName } from './suggest.js';
import { resolveField } from './types.js';
import { checkValue, inferAny, inferPointer, requireType } from './values.js';

const CLAIM_SETTINGS = {
  assert: { ...claimIn('an `assert` that has a ghost atom'), past: 'allowed' },
  assume: { name: 'an `assume` that has a ghost atom', ghosts: true },
} as const satisfies Record<string, Setting>;

const LOOP_INVARIANT: Setting = { ...claimIn('a loop invariant'), past: 'allowed' };

export function checkBody(signature: Signature, outer: Context): Body {
  const written = new Set<Global>();
  const assigned = new Set<Variable>();
  const { parameters, body, name } = signature.declaration;
  const checker = new BodyChecker(signature);
  const context = { ...outer, written, assigned, scope: Scope.of(parameters, signature.parameters, outer.scope) };
  const statements = checker.sequence(body.statements, context);
  const statement: Statement = { kind: 'block', statements, span: body.span };
  if (signature.results.length > 0 && exitsOf(statement).completes) {
    const notes = [{ message: 'it can get here', span: closingBrace(body) }];
    throw new ProgramProblem(
      'missing-return',
      `\`${name.text}\` can reach its end without returning a value`,
      name.span,
      notes,
    );
  }
  return { statement, assigned, written };
}

export function closingBrace({ span }: { readonly span: Span }): Span {
  const { end } = span;
  return { ...span, start: { line: end.line, column: Math.max(1, end.column - 1) }, end };
}

class BodyChecker {
  private loopDepth = 0;

  constructor(private readonly signature: Signature) {}

  sequence(statements: readonly tree.Statement[], context: Context): Statement[] {
    return statements.map((statement) => this.statement(statement, context));
  }

  private nested(statement: tree.Statement, context: Context): Statement {
    return this.statement(statement, { ...context, scope: new Scope(context.scope) });
  }

  private statement(statement: tree.Statement, context: Context): Statement {
    const { span } = statement;
    switch (statement.kind) {
      case 'block':
        return {
          kind: 'block',
          statements: this.sequence(statement.statements, { ...context, scope: new Scope(context.scope) }),
          span,
        };
      case 'skip':
        return { kind: 'block', statements: [], span };
      case 'variables':
        if (statement.modifier === 'ghost') return ghostCode(statement, context);
        return { kind: 'block', statements: declare(statement, context), span };
      case 'fill':
        return {
          kind: 'block',
          statements: fill(inferName(statement.array, context), statement.elements, context),
          span,
        };
      case 'assign':
      case 'update':
        return assignment(statement, context);
      case 'ghost':
      case 'effect':
        return ghostCode(statement, context);
      case 'evaluate':
        return checkCallStatement(statement.call, span, context);
      case 'for': {
        const inner = { ...context, scope: new Scope(context.scope) };
        return {
          kind: 'block',
          statements: [...this.sequence(statement.start, inner), this.loop(statement, inner)],
          span,
        };
      }
      case 'if': {
        const condition = checkValue(statement.condition, BOOL, context);
        const whenTrue = this.nested(statement.whenTrue, context);
        return {
          kind: 'if',
          condition,
          whenTrue,
          whenFalse: statement.whenFalse && this.nested(statement.whenFalse, context),
          span,
        };
      }
      case 'while':
      case 'do':
      case 'loop':
        return this.loop(statement, context);
      case 'choose':
        return { kind: 'choose', alternatives: this.sequence(statement.alternatives, context), span };
      case 'atomic':
        return { kind: 'atomic', body: this.nested(statement.body, context), span };
      case 'break':
      case 'continue':
        if (this.loopDepth === 0)
          throw new ProgramProblem('misplaced', `\`${statement.kind}\` is outside any loop`, span);
        return { kind: statement.kind, span };
      case 'return':
        return { kind: 'return', values: this.returned(statement.value, span, context), span };
      case 'stub': {
        const struct = context.symbols.structs.get(statement.struct.text);
        if (!struct) throw unknownName('struct', statement.struct, context.symbols.structs.keys());
        const field = resolveField(struct, statement.field);
        if (field.ghost || field.type.kind === 'array')
          throw new ProgramProblem('misplaced', '`@stub` takes a field that is neither a ghost nor an array', span);
        return { kind: 'stub', field, span };
      }
      case 'assert':
      case 'assume': {
        const setting = CLAIM_SETTINGS[statement.kind];
        const condition = checkValue(statement.condition, BOOL, { ...context, setting });
        if (!hasGhost(condition)) return { kind: statement.kind, condition, span };
        return { kind: `${statement.kind}-formula`, formula: formulaOf(condition, setting), span };
      }
      case 'assertFlow':
      case 'assumeFlow': {
        const setting = { name: `\`${statement.kind}\``, ghosts: true, ghostState: statement.kind === 'assertFlow' };
        const formula = formulaOf(keyFlows(statement.key, statement.node, span, { ...context, setting }), setting);
        return { kind: statement.kind === 'assertFlow' ? 'assert-formula' : 'assume-formula', formula, span };
      }
      case 'lock':
      case 'unlock': {
        const place = inferLocation(statement.place, `\`__${statement.kind}__\``, context);
        requireType(place.type, THREAD, place.span);
        return { kind: statement.kind, place, ...followerOf(statement, context), span };
      }
    }
  }

  private loop(loop: Extract<tree.Statement, { kind: 'while' | 'do' | 'loop' | 'for' }>, context: Context): Statement {
    const { span } = loop;
    const test = loop.kind === 'while' || loop.kind === 'for' ? loop.condition : undefined;
    const testBefore = test && checkValue(test, BOOL, context);
    const advance: Statement | undefined =
      loop.kind === 'for' ? { kind: 'block', statements: this.sequence(loop.steps, context), span } : undefined;
    const invariants = loop.invariants.flatMap((invariant) =>
      checkClaims(invariant, { ...context, setting: LOOP_INVARIANT }),
    );
    this.loopDepth++;
    const body = this.nested(loop.body, context);
    this.loopDepth--;
    const testAfter = loop.kind === 'do' ? checkValue(loop.condition, BOOL, context) : undefined;
    return { kind: 'loop', invariants, testBefore, body, advance, testAfter, span };
  }

  private returned(value: tree.Operands | undefined, span: Span, context: Context): Values {
    const { name, results } = this.signature;
    if ((value === undefined) !== (results.length === 0)) {
      throw new ProgramProblem('wrong-count', `\`${name}\` returns ${count(results.length, 'value')}`, span);
    }
    return value ? checkValues(value, results, context) : { kind: 'tuple', elements: [], span };
  }
}

function assignment(statement: Assignment, context: Context): Statement {
  const checked = assignsGhost(statement, context)
    ? ghostCode(statement, context)
    : checkAssignment(statement, context);
  const { after } = followerOf(statement, context);
  if (!after) return checked;
  if (checked.kind === 'update' || (checked.kind === 'assign' && checked.targets.some(isLocation)))
    return { ...checked, after };
  const notes = [{ span: statement.span, message: 'assigns only locals or ghosts' }];
  throw new ProgramProblem('misplaced', '`ghost after` needs a write to real shared memory', after.span, notes);
}

function ghostCode(statement: tree.Statement, context: Context): Statement {
  return { kind: 'ghost', code: checkGhostCode(statement, context), span: statement.span };
}

function checkCallStatement(call: tree.Call | tree.Method, span: Span, context: Context): Statement {
  if (call.kind === 'call' && call.callee.text === 'free' && !context.symbols.functions.has('free')) {
    const argument = argumentOf(call, 0, 1);
    if (argument.kind === 'null') return { kind: 'block', statements: [], span };
    return { kind: 'free', node: inferPointer(argument, context).node, span };
  }
  const producer = call.kind === 'call' ? inferProducer(call, context) : undefined;
  return { kind: 'discard', values: producer ?? { kind: 'tuple', elements: [inferAny(call, context)], span }, span };
}
