import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodeSource, readSource } from '../../src/syntax/source.js';

const TEXT = '// café\nint\tx;\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16LE', utf16(TEXT)],
  ['UTF-16LE with a BOM', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16BE', utf16(TEXT).swap16()],
  ['UTF-16BE with a BOM', utf16(`\uFEFF${TEXT}`).swap16()],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['a final Ctrl-Z', Buffer.from(`${TEXT}\x1a`)],
])('decodes %s and leaves the bytes alone', (_, bytes) => {
  const before = Buffer.from(bytes);
  expect(decodeSource('a.hind', bytes)).toEqual({ source: { file: 'a.hind', text: TEXT }, diagnostics: [] });
  expect(bytes).toEqual(before);
});

describe('reading a file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'hindsight-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const file = (contents) => {
    writeFileSync(join(folder, 'a.hind'), contents);
    return join(folder, 'a.hind');
  };

  test('gives its text', () => expect(readSource(file(TEXT)).source.text).toBe(TEXT));

  test.each([
    ['does not exist', 'unreadable-file', () => join(folder, 'missing')],
    ['directory', 'unreadable-file', () => folder],
    ['empty', 'empty-file', () => file('\uFEFF \n')],
    ['not a text file', 'not-text', () => file(Buffer.from('\x7fELF\x02\x01\0\0\0\0\0\0', 'latin1'))],
    ['256 KB', 'too-large', () => file('x'.repeat(256 * 1024 + 1))],
  ])('fails with "%s"', (message, code, path) => {
    const { source, diagnostics } = readSource(path());
    expect(source).toBeUndefined();
    expect(diagnostics).toMatchObject([
      { code, message: expect.stringContaining(message), span: { start: { line: 1, column: 1 } } },
    ]);
  });
});
