import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { renderPage } from '../../../src/report/html/page.js';
import { fixture, refutation, register } from '../../explore/programs.js';

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((directory) => ['chromium', 'chromium-browser'].map((name) => join(directory, name)))
  .find(existsSync);
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const refuted = async (program) => ({
  source: program.source,
  verdict: 'refuted',
  counterexample: await refutation(program),
});

test('a page says what made it, and names no other file', async () => {
  const html = renderPage(await refuted(fixture('refuted/counter-lost-update')));
  expect(html.slice(0, 1000)).toMatch(/^<!doctype html>[^]*<meta name="generator" content="hindsight">/);
  expect(html).not.toMatch(/https?:|\bsrc=|href="[^#]|url\(/);
});

(executablePath ? describe : describe.skip)('in Chromium', () => {
  let browser;
  let problems;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: QUIET });
  });
  afterAll(() => browser.close());
  afterEach(() => expect(problems).toEqual([]));

  async function open(input, width = 1280) {
    const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
    problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => problems.push(message.text()));
    page.on('request', (request) => problems.push(request.url()));
    await page.setContent(renderPage(input));
    return page;
  }

  test('the stepper follows the execution through the source and the heap', async () => {
    const input = await refuted(fixture('refuted/harris-double-remove'));
    const { steps, heaps, history } = input.counterexample;
    const page = await open(input);
    const shown = () =>
      page.evaluate(() => ({
        line: Number(globalThis.document.querySelector('.line.current .number').textContent),
        nodes: [...globalThis.document.querySelectorAll('.heap:not([hidden]) .name')].map((name) => name.textContent),
      }));
    for (const { line, heap } of steps) {
      expect(await shown()).toEqual({ line, nodes: heaps[heap].nodes.map(({ name }) => name) });
      await page.keyboard.press('ArrowRight');
    }
    expect(await page.textContent('#counter')).toBe(`Step ${steps.length} of ${steps.length}`);

    expect(await page.locator('.timeline .call').count()).toBe(history.length);
    await page.locator('.timeline .call', { hasText: '[2]' }).click();
    await page.click('#next');
    expect(await page.textContent('#counter')).toBe(`Step ${history[1].calledAt + 2} of ${steps.length}`);
    expect(await page.textContent('#locals')).toContain('key = 1');
  });

  test('the abstract state and freed nodes follow the steps', async () => {
    const page = await open(await refuted(fixture('refuted/queue-reads-freed-dummy')));
    expect(await page.locator('#abstract .binding').allTextContents()).toEqual([
      'the queue is empty',
      'the queue is [1]',
    ]);
    await page.click('#last');
    expect(await page.locator('.heap:not([hidden]) .freed .name').allTextContents()).toContain('Node(1), freed');
  });

  test('the elements of a local array that point to one node are one label', async () => {
    const page = await open(
      await refuted(register('Cell* at[2]; at[0] = R; at[1] = R; int v = R->value; return at[v]->value + 1;')),
    );
    expect(await page.textContent('.heap:not([hidden]) .pointers')).toBe('at[0,1] ');
  });

  test('a step in an included file marks its line there', async () => {
    const input = await refuted(register('return 1 + R->value;'));
    const steps = input.counterexample.steps.map((step) =>
      step.kind === 'step' ? { ...step, file: 'cell.h', line: 2 } : step,
    );
    const included = [
      { file: 'unused.h', text: '' },
      { file: 'cell.h', text: 'first\nsecond\n' },
    ];
    const page = await open({ ...input, included, counterexample: { ...input.counterexample, steps } });
    await page.click('#next');
    expect(await page.textContent('.line.current code')).toBe('second');
    expect(await page.locator('h3.file').allTextContents()).toEqual(['test.hind', 'cell.h']);
  });

  test('a narrow window needs no sideways scrolling', async () => {
    const page = await open(await refuted(fixture('refuted/external-tree-removed-parent')), 420);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(420);
  });

  test('a fault in __init__ has a stepper and no timeline', async () => {
    const page = await open(await refuted(register('return 0;', { init: 'R->value = 0;' })));
    expect(await page.textContent('#counter')).toBe('Step 1 of 1');
    expect(await page.locator('.timeline').count()).toBe(0);
  });

  test('a proof shows each line with its obligations and its outline', async () => {
    const obligation = (line, status) => ({
      id: `id${line}`,
      line,
      kind: 'safety',
      description: `about ${line}`,
      status,
    });
    const page = await open({
      source: { file: 'a.hind', text: 'one\ntwo\nthree\n' },
      verdict: 'unknown',
      obligations: [obligation(1, 'proved'), obligation(3, 'failed')],
      outline: {
        annotations: [{ line: 2, facts: ['a < b'] }],
        sections: [{ title: 'Invariant', entries: [{ text: 'x != y', lines: [2] }] }],
      },
    });
    expect(await page.getByText('about 3').isVisible()).toBe(true);
    expect(await page.getByText('about 1').isVisible()).toBe(false);
    await page.click('#line-1');
    expect(await page.getByText('about 1').isVisible()).toBe(true);
    expect(await page.textContent('.facts:has(+ #line-2)')).toBe('a < b');
    expect(await page.textContent('aside')).toContain('x != y');
  });

  test('text stays text', async () => {
    const text = `</script></title></code>"'><marquee>&amp;`;
    const input = await refuted(register(`return 1 + R->value; /* ${text} */`));
    const page = await open({
      ...input,
      source: { ...input.source, file: text },
      summary: [text],
      diagnostics: [{ severity: 'error', message: text, notes: [{ message: text }] }],
      obligations: [{ id: text, line: 1, kind: text, description: text, status: 'failed' }],
      outline: {
        annotations: [{ line: 1, label: text, facts: [text] }],
        sections: [{ title: text, entries: [{ text, note: text }] }],
      },
    });
    expect(await page.locator('marquee').count()).toBe(0);
    expect(await page.title()).toBe(`${text}: refuted`);
    for (const part of ['#steps', '#step-line-8', '#line-8', '.diagnostics', 'aside'])
      expect(await page.textContent(part)).toContain(text);
  });
});
