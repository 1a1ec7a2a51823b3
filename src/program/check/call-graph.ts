import { MAX_INLINED_SIZE, MAX_NESTING } from '../../syntax/limits.js';
import type { Span } from '../../syntax/span.js';
import { walk } from '../../syntax/walk.js';
import { ProgramProblem } from '../problem.js';
import type { Signature } from './checked.js';
import type { Symbols } from './symbols.js';
import { tailCallsOf } from './tail-calls.js';

interface Extent {
  readonly size: number;
  readonly depth: number;
}

interface Edge {
  readonly callee: Signature;
  readonly depth: number;
  readonly isTail: boolean;
  readonly span: Span;
}

interface Outline extends Extent {
  readonly calls: readonly Edge[];
}

/** Who calls whom. It bounds inlining before any is done. */
export class CallGraph {
  private readonly outlines = new Map<Signature, Outline>();
  private readonly inlined = new Map<Signature, Extent>();
  private readonly called = new Set<Signature>();
  private readonly cycles = new Map<Signature, ReadonlySet<Signature>>();
  /** Tarjan's stack: the functions that have been met and not yet measured. */
  private readonly open: Signature[] = [];

  /** Rejects recursion other than by tail calls, and inlining that nests too deep. */
  constructor(functions: Symbols['functions']) {
    for (const signature of functions.values()) this.outlines.set(signature, this.outline(signature, functions));
    for (const signature of functions.values()) this.explore(signature, 1);
  }

  /** The functions that this one calls and is called by, directly or not, if it is recursive. */
  cycleOf(signature: Signature): ReadonlySet<Signature> | undefined {
    return this.cycles.get(signature);
  }

  /** Whether another function calls it. */
  isCalled(signature: Signature): boolean {
    return this.called.has(signature);
  }

  /** The given functions and all that they call, directly or not. */
  reachableFrom(roots: readonly Signature[]): Set<Signature> {
    const reached = new Set(roots);
    for (const caller of reached) {
      for (const { callee } of this.outlines.get(caller)?.calls ?? []) reached.add(callee);
    }
    return reached;
  }

  rejectOversized(roots: readonly Signature[]): void {
    let total = 0;
    for (const root of roots) {
      total += this.inlined.get(root)!.size;
      if (total <= MAX_INLINED_SIZE) continue;
      const limit = `${MAX_INLINED_SIZE.toLocaleString('en-US')} statements and expressions`;
      throw new ProgramProblem(
        'too-large',
        `inlining the helpers of \`${root.name}\` takes the program past the limit of ${limit}`,
        root.declaration.name.span,
      );
    }
  }

  private outline(signature: Signature, functions: Symbols['functions']): Outline {
    const { declaration } = signature;
    const tailCalls = tailCallsOf(declaration);
    const calls: Edge[] = [];
    let size = 0;
    let deepest = 0;
    walk(declaration.body, (node, depth) => {
      size += node.kind === 'variables' ? node.declarators.length : 1;
      deepest = Math.max(deepest, depth);
      const callee = node.kind === 'call' && functions.get(node.callee.text);
      if (!callee) return;
      calls.push({ callee, depth, isTail: tailCalls.has(node), span: node.span });
      if (callee !== signature) this.called.add(callee);
    });
    return { size, depth: deepest, calls };
  }

  /** Measures each strongly connected group, callees first. Gives the lowest place on the stack that it reaches. */
  private explore(signature: Signature, level: number): number {
    if (this.inlined.has(signature)) return Infinity;
    if (this.open.includes(signature)) return this.open.indexOf(signature);
    const own = this.open.push(signature) - 1;
    let lowest = own;
    for (const { callee, span } of this.outlines.get(signature)!.calls) {
      if (level > MAX_NESTING) throw tooDeep(span);
      lowest = Math.min(lowest, this.explore(callee, level + 1));
    }
    if (lowest === own) this.measure(new Set(this.open.splice(own)));
    return lowest;
  }

  /** A group is inlined once for each call from outside it. */
  private measure(group: ReadonlySet<Signature>): void {
    let [size, depth] = [0, 0];
    for (const member of group) {
      const outline = this.outlines.get(member)!;
      size += outline.size;
      depth = Math.max(depth, outline.depth);
      for (const call of outline.calls) {
        const callee = this.inlined.get(call.callee);
        if (!callee) {
          if (!call.isTail) throw recursion(member, call);
          this.cycles.set(member, group);
          continue;
        }
        size += callee.size;
        depth = Math.max(depth, call.depth + callee.depth);
        if (depth > MAX_NESTING) throw tooDeep(call.span);
      }
    }
    for (const member of group) this.inlined.set(member, { size, depth });
  }
}

function recursion(caller: Signature, { callee, span }: Edge): ProgramProblem {
  const chain = callee === caller ? 'itself' : `\`${callee.name}\`, which leads back to it,`;
  const form = caller.results.length > 0 ? `return ${callee.name}(...);` : `${callee.name}(...); return;`;
  const rule = `a recursive call must come last, as in \`${form}\`, and outside \`atomic\`; otherwise write a loop`;
  return new ProgramProblem(
    'recursion',
    `\`${caller.name}\` calls ${chain} and has more to do afterwards: ${rule}`,
    span,
  );
}

function tooDeep(span: Span): ProgramProblem {
  return new ProgramProblem(
    'too-deep',
    `inlining this call nests deeper than the limit of ${MAX_NESTING} levels`,
    span,
  );
}
