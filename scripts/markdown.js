/** A Markdown table whose first row is its header. All columns but the first are right-aligned. */
export function markdownTable(rows) {
  const cells = rows.map((row) => row.map((cell) => String(cell).replaceAll('|', '\\|')));
  const widths = cells[0].map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column ? ':' : '-').padStart(width, '-'));
  const pad = (cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  return [cells[0], rule, ...cells.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
