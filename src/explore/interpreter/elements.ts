import { scramble } from '../random/random.js';
import { code } from './digest.js';
import type { Value } from './run.js';

/** A treap whose priorities are a hash of the index. */
interface Tree {
  readonly index: number;
  readonly value: Value;
  readonly left: Tree | undefined;
  readonly right: Tree | undefined;
}

/** The contents of an array. It is persistent and sparse: only the elements that were written take room. */
export class Elements {
  constructor(
    /** The value of an element that was never written. */
    readonly blank: (index: number) => Value,
    private readonly root: Tree | undefined = undefined,
    /** A hash of the changes made to the blank array. */
    readonly digest = 0,
  ) {}

  get(index: number): Value {
    let tree = this.root;
    while (tree && tree.index !== index) tree = index < tree.index ? tree.left : tree.right;
    return tree ? tree.value : this.blank(index);
  }

  with(index: number, value: Value): Elements {
    const digest = (this.digest - digestOf(index, this.get(index)) + digestOf(index, value)) | 0;
    return new Elements(this.blank, insert(this.root, index, value), digest);
  }

  withBlank(blank: Elements['blank']): Elements {
    return new Elements(blank, this.root, this.digest);
  }

  /** Visits the elements that were written, in ascending order. */
  forEach(visit: (value: Value, index: number) => void): void {
    walk(this.root, visit);
  }
}

function digestOf(index: number, value: Value): number {
  return scramble(scramble(index + 0x51ed270b) + code(value));
}

function walk(tree: Tree | undefined, visit: (value: Value, index: number) => void): void {
  for (; tree; tree = tree.right) {
    walk(tree.left, visit);
    visit(tree.value, tree.index);
  }
}

function join({ index, value }: Tree, left: Tree | undefined, right: Tree | undefined): Tree {
  return { index, value, left, right };
}

function insert(tree: Tree | undefined, index: number, value: Value): Tree {
  if (!tree || tree.index === index) return { index, value, left: tree?.left, right: tree?.right };
  const isLeft = index < tree.index;
  const child = insert(isLeft ? tree.left : tree.right, index, value);
  if (scramble(child.index) <= scramble(tree.index))
    return isLeft ? join(tree, child, tree.right) : join(tree, tree.left, child);
  return isLeft
    ? join(child, child.left, join(tree, child.right, tree.right))
    : join(child, join(tree, tree.left, child.left), child.right);
}
