import { and, FALSE, or, type Term, TRUE } from '../../logic/term.js';
import { sortOf } from '../horn/signature.js';
import type { Fn } from '../horn/symbols.js';
import type { Scope } from '../scope.js';
import { evaluate, isDefined } from './evaluate.js';
import { type Heap, isPublished, isShared } from './heap.js';
import { isAboutPublished, type Memory } from './memory.js';

/** What has held since a thread began its operation: one growing relation for each `past` formula. */
export class History {
  private readonly relations = new Map<string, Fn>();

  constructor(
    private readonly scope: Scope,
    /** The latest moment. */
    readonly heap: Heap,
    readonly self: Term,
    private readonly define: (memory: Memory, args: Term[]) => Term,
  ) {}

  /** The history of an operation that begins in this heap. */
  static starting(scope: Scope, heap: Heap, self: Term): History {
    return new History(scope, heap, self, () => FALSE).afterStep(heap);
  }

  /** Any history that ends in this heap. */
  static arbitrary(scope: Scope, heap: Heap, self: Term): History {
    return new History(scope, heap, self, () => FALSE).afterSteps(heap);
  }

  held(memory: Memory, args: Term[]): Term {
    let relation = this.relations.get(memory.key);
    if (!relation) {
      const parameters = Object.fromEntries(memory.parameters.map(({ type }, index) => [`x${index}`, sortOf(type)]));
      relation = this.scope.names.define(nameOf(memory), this.heap.version, parameters, (...bound) =>
        this.define(memory, bound),
      );
      this.relations.set(memory.key, relation);
    }
    return relation(...args);
  }

  /** After exactly one more step. */
  afterStep(heap: Heap): History {
    return this.extended(heap, (memory, args) => this.moment(heap, memory, args));
  }

  /** After any number of steps, whose states are unknown but for the last. */
  afterSteps(heap: Heap): History {
    return this.extended(heap, (memory, args) => {
      const domain = args.map((arg) => arg.sort);
      const meanwhile = this.scope.names.declare(`${nameOf(memory)}Before`, heap.version, domain, 'Bool');
      return or(and(meanwhile(...args), this.arePublished(heap, memory, args)), this.moment(heap, memory, args));
    });
  }

  /** The same history, knowing that `heap` was one of its moments if `guard` holds. */
  including(heap: Heap, guard: Term): History {
    return this.extended(this.heap, (memory, args) => and(guard, this.moment(heap, memory, args)));
  }

  /** That the formula holds in a heap in the way that `past` counts. */
  moment(heap: Heap, memory: Memory, args: Term[]): Term {
    const view = { heap, self: this.self, values: new Map(memory.parameters.map((p, index) => [p, args[index]!])) };
    const visible = isAboutPublished(memory) ? TRUE : this.arePublished(heap, memory, args);
    return and(visible, isDefined(this.scope, memory.body, view), evaluate(this.scope, memory.body, view));
  }

  private arePublished(heap: Heap, memory: Memory, args: Term[]): Term {
    const nodes = args.filter((arg) => this.scope.signature.structOf(arg));
    return and(...nodes.map((x) => (isAboutPublished(memory) ? isPublished(heap, x) : isShared(this.scope, heap, x))));
  }

  private extended(heap: Heap, more: (memory: Memory, args: Term[]) => Term): History {
    return new History(this.scope, heap, this.self, (memory, args) => or(this.held(memory, args), more(memory, args)));
  }
}

function nameOf({ body }: Memory): string {
  if (body.kind === 'flows') return '_hadFlow';
  if (body.kind === 'member') return '_wasPresent';
  return body.kind === 'unary' && body.operand.kind === 'member' ? '_wasAbsent' : '_past';
}
