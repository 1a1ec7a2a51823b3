import type { Snapshot, Value } from './run.js';
import { MAX, MIN } from './values.js';

export interface KeyPath {
  /** From the root on, each node once. */
  readonly nodes: readonly Value[];
  /** False if the path runs into a cycle, or is not known. */
  readonly ends: boolean;
  /** False if it is cut short where the root or an `@outflow` has no value. */
  readonly known: boolean;
}

type KeyTest = (snapshot: Snapshot, node: Value, key: Value) => number;

/** A flow model, ready to evaluate. */
export interface FlowRules {
  readonly root: (snapshot: Snapshot) => Value;
  readonly outflow: readonly { readonly field: number; readonly holds: KeyTest }[];
  readonly contains: KeyTest;
  readonly value?: KeyTest;
  /** The integers that the outflows mention. */
  readonly literals: readonly number[];
}

/** The flow of one snapshot. Each answer is 1, 0, or NaN if it depends on a path that is not known. */
export class Flow {
  private readonly paths = new Map<Value, KeyPath>();
  private representatives?: Value[];

  constructor(
    private readonly rules: FlowRules,
    private readonly snapshot: Snapshot,
  ) {}

  path(key: Value): KeyPath {
    let path = this.paths.get(key);
    if (!path) this.paths.set(key, (path = this.follow(key)));
    return path;
  }

  reaches(key: Value, node: Value): number {
    const path = this.path(key);
    if (path.nodes.includes(node)) return 1;
    return path.known ? 0 : NaN;
  }

  someKeyReaches(node: Value): number {
    let answer = 0;
    for (const key of this.keys()) {
      const reaches = this.reaches(key, node);
      if (reaches === 1) return 1;
      if (reaches !== 0) answer = NaN;
    }
    return answer;
  }

  rangeReaches(low: Value, high: Value, node: Value): number {
    if (low > high) return 1;
    if (high > MAX) return 0;
    let answer = this.reaches(low, node);
    for (const key of this.keys()) {
      if (answer === 0) break;
      if (key <= low || key > high) continue;
      const reaches = this.reaches(key, node);
      if (reaches !== 1) answer = reaches;
    }
    return answer;
  }

  /** How many nodes come before it on a path that reaches it. */
  depth(node: Value): number {
    for (const key of this.keys()) {
      const position = this.path(key).nodes.indexOf(node);
      if (position >= 0) return position;
    }
    return NaN;
  }

  member(key: Value): number {
    const { nodes, ends } = this.path(key);
    if (!ends) return NaN;
    return nodes.length ? this.rules.contains(this.snapshot, nodes.at(-1)!, key) : 0;
  }

  /** What the last node of its path gives a key of a map. */
  value(key: Value): number {
    const { nodes, ends } = this.path(key);
    return ends && nodes.length ? (this.rules.value?.(this.snapshot, nodes.at(-1)!, key) ?? NaN) : ends ? 0 : NaN;
  }

  /** The least member above MIN, or MAX if there is none. */
  least(): number {
    return Math.min(MAX, ...this.keys().filter((key) => key > MIN && this.member(key) === 1));
  }

  private follow(key: Value): KeyPath {
    const nodes: Value[] = [];
    let node = key < MIN || key > MAX ? 0 : this.rules.root(this.snapshot);
    while (node) {
      if (nodes.includes(node)) return { nodes, ends: false, known: true };
      nodes.push(node);
      node = this.successor(node, key);
    }
    return { nodes, ends: node === 0, known: node === 0 };
  }

  private successor(node: Value, key: Value): Value {
    for (const { field, holds } of this.rules.outflow) {
      const flows = holds(this.snapshot, node, key);
      if (flows !== 0) return flows === 1 ? this.snapshot.nodes[node]!.fields[field]! : NaN;
    }
    return 0;
  }

  /** One key for each stretch of keys that no comparison with a reachable integer tells apart. */
  private keys(): readonly Value[] {
    if (this.representatives) return this.representatives;
    const thresholds = new Set([MIN, MAX, ...this.rules.literals, ...this.snapshot.globals]);
    const reachable = new Set([this.rules.root(this.snapshot)]);
    for (const pointer of reachable) {
      const node = this.snapshot.nodes[pointer];
      for (const { type, index } of node?.struct.fields ?? []) {
        if (type.kind === 'int') thresholds.add(node!.fields[index]!);
        else if (type.kind === 'pointer') reachable.add(node!.fields[index]!);
      }
    }
    const keys = new Set<Value>();
    for (const threshold of thresholds) {
      for (let key = Math.max(MIN, threshold - 1); key <= Math.min(MAX, threshold + 1); key++) keys.add(key);
    }
    return (this.representatives = [...keys]);
  }
}
