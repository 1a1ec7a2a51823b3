import { renderMessage } from '../../src/report/excerpt.js';
import { jsonLine } from '../../src/report/json.js';

const PLAIN = { color: false, width: 100 };
const span = (line, from, to) => ({ start: { line, column: from }, end: { line, column: to } });
const error = (fields) => ({ code: 'unproved', severity: 'error', message: 'no', ...fields });

test('puts carets under the span, also after tabs, and lists the path', () => {
  const lines = ['if (a == b)', '\tx->next = y;'];
  const notes = [{ message: 'the path:' }, { message: 'is true', span: span(1, 5, 11) }];
  expect(renderMessage('f.hind', lines, error({ span: span(2, 2, 9), notes }), PLAIN).split('\n')).toEqual([
    'f.hind:2:2: error: no',
    '  2 |     x->next = y;',
    '    |     ^^^^^^^',
    '    = the path:',
    '  1 | a == b ← is true',
  ]);
});

test('cuts a long line down to the place', () => {
  const line = `${'a'.repeat(5000)}HERE${'b'.repeat(5000)}`;
  const [, text, carets] = renderMessage('f', [line], error({ span: span(1, 5001, 5005) }), PLAIN).split('\n');
  expect(text.length).toBeLessThan(200);
  expect(text.slice(carets.indexOf('^'), carets.length)).toBe('HERE');
});

test("control characters in the user's text reach neither the terminal nor the JSON", () => {
  const text = 'a\x1b[2J\x9b\u202e\r\u2028b';
  const rendered = renderMessage(text, [text], error({ message: text, span: span(1, 1, 2) }), PLAIN);
  expect(rendered).toMatch(/^[ -~\n\ufffd]+$/);
  expect(jsonLine({ text })).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(jsonLine({ text }))).toEqual({ text });
});

test('a span in an included file shows that file, and a note keeps its lines', () => {
  const source = { file: 'list.h', text: '\nint x;' };
  const notes = [{ message: 'called', span: span(1, 1, 4) }, { message: 'write:\nthis' }];
  expect(
    renderMessage('main.c', ['f();'], error({ span: { ...span(2, 5, 6), source }, notes }), PLAIN).split('\n'),
  ).toEqual([
    'list.h:2:5: error: no',
    '  2 | int x;',
    '    |     ^',
    '  1 | f() ← called (in main.c)',
    '    = write:',
    '      this',
  ]);
});
