import { MAX_INLINED_SIZE, MAX_NESTING } from '../../syntax/limits.js';
import type { Span } from '../../syntax/span.js';
import { walk } from '../../syntax/walk.js';
import { ProgramProblem } from '../problem.js';
import type { Signature } from './checked.js';
import type { Symbols } from './symbols.js';

interface Extent {
  readonly size: number;
  readonly depth: number;
}

interface Outline extends Extent {
  readonly calls: readonly { readonly callee: Signature; readonly depth: number; readonly span: Span }[];
}

/** Who calls whom. It bounds inlining before any is done. */
export class CallGraph {
  private readonly outlines = new Map<Signature, Outline>();
  private readonly inlined = new Map<Signature, Extent>();
  private readonly called = new Set<Signature>();

  /** Rejects recursion and inlining that nests too deep. */
  constructor(functions: Symbols['functions']) {
    for (const signature of functions.values()) this.outlines.set(signature, this.outline(signature, functions));
    for (const signature of functions.values()) this.measure(signature, []);
  }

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
      total += this.measure(root, []).size;
      if (total <= MAX_INLINED_SIZE) continue;
      const limit = `${MAX_INLINED_SIZE.toLocaleString('en-US')} statements and expressions`;
      throw new ProgramProblem(
        'too-large',
        `inlining the helpers of \`${root.name}\` takes the program past the limit of ${limit}`,
        root.declaration.name.span,
      );
    }
  }

  private outline({ declaration }: Signature, functions: Symbols['functions']): Outline {
    const calls: Outline['calls'][number][] = [];
    let size = 0;
    let deepest = 0;
    walk(declaration.body, (node, depth) => {
      size += node.kind === 'variables' ? node.declarators.length : 1;
      deepest = Math.max(deepest, depth);
      const callee = node.kind === 'call' && functions.get(node.callee.text);
      if (!callee) return;
      calls.push({ callee, depth, span: node.span });
      this.called.add(callee);
    });
    return { size, depth: deepest, calls };
  }

  private measure(signature: Signature, callers: readonly Signature[]): Extent {
    const known = this.inlined.get(signature);
    if (known) return known;
    const outline = this.outlines.get(signature) ?? { size: 0, depth: 0, calls: [] };
    const path = [...callers, signature];
    let { size, depth } = outline;
    for (const call of outline.calls) {
      if (path.includes(call.callee))
        throw recursion([...path.slice(path.indexOf(call.callee)), call.callee], call.span);
      if (path.length > MAX_NESTING) throw tooDeep(call.span);
      const callee = this.measure(call.callee, path);
      size += callee.size;
      depth = Math.max(depth, call.depth + callee.depth);
      if (depth > MAX_NESTING) throw tooDeep(call.span);
    }
    this.inlined.set(signature, { size, depth });
    return { size, depth };
  }
}

function recursion(cycle: readonly Signature[], span: Span): ProgramProblem {
  const [first, ...rest] = cycle.map(({ name }) => `\`${name}\``);
  const chain = `${first} calls ${rest.length === 1 ? 'itself' : rest.join(', which calls ')}`;
  return new ProgramProblem('recursion', `${chain}; helpers are inlined, so write a loop in place of recursion`, span);
}

function tooDeep(span: Span): ProgramProblem {
  return new ProgramProblem(
    'too-deep',
    `inlining this call nests deeper than the limit of ${MAX_NESTING} levels`,
    span,
  );
}
