/** Breaks text into lines of at most `width` columns, at spaces where it can. Later lines start with `hanging`. */
export function wrap(text: string, width: number, hanging = ''): string[] {
  const lines: string[] = [];
  const indent = hanging.length < width / 2 ? hanging : '';
  let rest = [...text];
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    const end = space > indent.length ? space : width;
    lines.push(rest.slice(0, end).join('').trimEnd());
    rest = [...(indent + rest.slice(end).join('').trimStart())];
  }
  return [...lines, rest.join('')];
}
