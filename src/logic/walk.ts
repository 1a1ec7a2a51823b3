/**
 * Computes a value for `root` from those of its parts, and notes each in `done`. It uses no recursion, since a long
 * straight-line program gives a term thousands deep.
 */
export function foldParts<Node, Value extends NonNullable<unknown>>(
  root: Node,
  done: { get(node: Node): Value | undefined; set(node: Node, value: Value): unknown },
  partsOf: (node: Node) => readonly Node[],
  combine: (node: Node, values: Value[]) => Value,
): Value {
  const known = done.get(root);
  if (known !== undefined) return known;
  const parents: { node: Node; parts: readonly Node[]; values: Value[] }[] = [];
  let current = { node: root, parts: partsOf(root), values: [] as Value[] };
  for (;;) {
    const { node, parts, values } = current;
    if (values.length < parts.length) {
      const part = parts[values.length]!;
      const value = done.get(part);
      if (value !== undefined) values.push(value);
      else {
        parents.push(current);
        current = { node: part, parts: partsOf(part), values: [] };
      }
      continue;
    }
    const value = combine(node, values);
    done.set(node, value);
    const parent = parents.pop();
    if (!parent) return value;
    parent.values.push(value);
    current = parent;
  }
}
