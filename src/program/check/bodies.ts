import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { BOOL, THREAD, type Global, type Variable } from '../declarations.js';
import { count, ProgramProblem } from '../problem.js';
import { checkValues, inferLocation, inferProducer } from './calls.js';
import { isLocation, type Body, type Signature, type Statement, type Target, type Values } from './checked.js';
import { exitsOf } from './exits.js';
import { checkClaims, formulaOf, hasGhost } from './formulas.js';
import { keyFlows } from './ghosts.js';
import { Scope, type Context, type Setting } from './scope.js';
import { unknownName } from './suggest.js';
import { resolveField, resolveType } from './symbols.js';
import { checkValue, inferValue, requireType } from './values.js';

const CLAIM_SETTINGS = {
  assert: { name: 'an `assert` that has a ghost atom', ghosts: true, past: 'allowed' },
  assume: { name: 'an `assume` that has a ghost atom', ghosts: true },
} as const satisfies Record<string, Setting>;

const LOOP_INVARIANT: Setting = { name: 'a loop invariant', ghosts: true, past: 'allowed' };

export function checkBody(signature: Signature, outer: Context): Body {
  const written = new Set<Global>();
  const { parameters, body, name } = signature.declaration;
  const checker = new BodyChecker(signature);
  const context = { ...outer, written, scope: Scope.of(parameters, signature.parameters, outer.scope) };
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
  return { statement, assigned: checker.assigned, written };
}

export function closingBrace({ span: { end } }: { readonly span: Span }): Span {
  return { start: { line: end.line, column: Math.max(1, end.column - 1) }, end };
}

class BodyChecker {
  readonly assigned = new Set<Variable>();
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
        return { kind: 'block', statements: declare(statement, context), span };
      case 'assign': {
        const targets = this.targets(statement.targets, context);
        return {
          kind: 'assign',
          targets,
          values: checkValues(
            statement.value,
            targets.map((target) => target.type),
            context,
          ),
          span,
        };
      }
      case 'evaluate':
        return {
          kind: 'discard',
          values: inferProducer(statement.call, context) ?? {
            kind: 'tuple',
            elements: [inferValue(statement.call, context)],
            span,
          },
          span,
        };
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
        return { kind: 'stub', field: resolveField(struct, statement.field), span };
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
        const setting = { name: `\`${statement.kind}\``, ghosts: true };
        const formula = formulaOf(keyFlows(statement.key, statement.node, span, { ...context, setting }), setting);
        return { kind: statement.kind === 'assertFlow' ? 'assert-formula' : 'assume-formula', formula, span };
      }
      case 'lock':
      case 'unlock': {
        const place = inferLocation(statement.place, `\`__${statement.kind}__\``, context);
        requireType(place.type, THREAD, place.span);
        return { kind: statement.kind, place, span };
      }
    }
  }

  private loop(loop: Extract<tree.Statement, { kind: 'while' | 'do' | 'loop' }>, context: Context): Statement {
    const testBefore = loop.kind === 'while' ? checkValue(loop.condition, BOOL, context) : undefined;
    const invariants = loop.invariants.flatMap((invariant) =>
      checkClaims(invariant, { ...context, setting: LOOP_INVARIANT }),
    );
    this.loopDepth++;
    const body = this.nested(loop.body, context);
    this.loopDepth--;
    const testAfter = loop.kind === 'do' ? checkValue(loop.condition, BOOL, context) : undefined;
    return { kind: 'loop', invariants, testBefore, body, testAfter, span: loop.span };
  }

  private targets(expressions: readonly tree.Expression[], context: Context): Target[] {
    const seen = new Set<Variable>();
    return expressions.map((expression) => {
      const value =
        expression.kind === 'null' || expression.kind === 'malloc' ? undefined : inferValue(expression, context);
      if (value?.kind === 'global') context.written?.add(value.global);
      if (value && isLocation(value)) return value;
      if (value?.kind !== 'atom' || value.expression.kind !== 'variable') {
        throw new ProgramProblem('not-assignable', 'only a variable or a field can be assigned', expression.span);
      }
      const { variable } = value.expression;
      if (seen.has(variable))
        throw new ProgramProblem('duplicate', `\`${variable.name}\` is assigned twice at once`, value.span);
      seen.add(variable);
      this.assigned.add(variable);
      return { kind: 'variable', variable, type: value.type, span: value.span };
    });
  }

  private returned(value: tree.Operands | undefined, span: Span, context: Context): Values {
    const { name, results } = this.signature;
    if ((value === undefined) !== (results.length === 0)) {
      throw new ProgramProblem('wrong-count', `\`${name}\` returns ${count(results.length, 'value')}`, span);
    }
    return value ? checkValues(value, results, context) : { kind: 'tuple', elements: [], span };
  }
}

/** A name comes into scope after its initial value, so nothing can read a variable before it has one. */
function declare({ type: typeName, declarators }: tree.Variables, context: Context): Statement[] {
  const type = resolveType(typeName, context.symbols.structs);
  return declarators.map(({ name, initial, span }) => {
    const value = initial && checkValue(initial, type, context);
    const variable = { name: name.text, type, temporary: false };
    context.scope.declare(name, variable);
    return { kind: 'declare', variable, initial: value, span };
  });
}
