import { count } from '../style.js';
import { highlight, highlightLines } from './highlight.js';
import type { PageInput, PageObligation, PageOutline } from './input.js';
import { type Content, type Markup, markup } from './markup.js';

const STATUSES = ['failed', 'open', 'proved'] as const;

export const STATUS_WORDS = { proved: 'proved', failed: 'not proved', open: 'undecided' } as const;
const STATUS_SIGNS = { proved: '✓', failed: '✗', open: '?' } as const;

/** The source, each line with the facts that hold before it and its obligations. Line N has the id `prefix` + N. */
export function listing(input: Pick<PageInput, 'source' | 'obligations' | 'outline'>, prefix: string): Markup {
  const text = input.source.text.replace(/\n$/, '');
  const plain = text.split('\n');
  const obligations = byLine(input.obligations ?? [], plain.length);
  const annotations = byLine(input.outline?.annotations ?? [], plain.length);
  const rows = highlightLines(text).map((code, index) => {
    const line = index + 1;
    const indent = /^\s*/.exec(plain[index]!)![0].replaceAll('\t', '    ').length;
    const facts = annotations.get(line)?.map((annotation) => annotationRow(annotation, indent));
    const content = markup`<span class="number">${line}</span><code>${code}</code>`;
    const own = obligations.get(line);
    return [
      facts,
      own
        ? obligationRow(prefix + line, content, own)
        : markup`<div class="line" id="${prefix}${line}">${content}</div>`,
    ];
  });
  return markup`<div class="listing">${rows}</div>`;
}

export function tally(obligations: readonly PageObligation[]): { status: PageObligation['status']; amount: number }[] {
  const counts = STATUSES.map((status) => ({
    status,
    amount: obligations.filter((one) => one.status === status).length,
  }));
  return counts.filter(({ amount }) => amount > 0);
}

/** What lies outside the text goes to its nearest line, so that nothing is lost. */
function byLine<Item extends { readonly line: number }>(items: readonly Item[], lines: number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) {
    const line = Math.min(Math.max(item.line, 1), lines);
    if (!groups.has(line)) groups.set(line, []);
    groups.get(line)!.push(item);
  }
  return groups;
}

function annotationRow({ label, facts }: PageOutline['annotations'][number], indent: number): Markup {
  const conjuncts = (facts.length > 0 ? facts : ['true']).map((fact) => markup`<span class="fact">${fact}</span>`);
  return markup`<div class="facts" style="--indent:${indent}ch">${label && markup`<em>${label}</em>`}${conjuncts}</div>`;
}

function obligationRow(id: string, content: Content, obligations: readonly PageObligation[]): Markup {
  const counts = tally(obligations);
  const worst = counts[0]!.status;
  const chips = counts.map(
    ({ status, amount }) =>
      markup`<span class="chip ${status}" title="${count(amount, 'condition')} ${STATUS_WORDS[status]}">${STATUS_SIGNS[status]} ${amount}</span>`,
  );
  const items = STATUSES.flatMap((status) => obligations.filter((one) => one.status === status)).map(
    ({ id: name, kind, description, status }) =>
      markup`<li><span class="chip ${status}">${STATUS_WORDS[status]}</span><span><b>${kind}</b> ${description} <code>${name}</code></span></li>`,
  );
  return markup`<details class="obligations ${worst}"${worst === 'failed' && markup` open`}><summary class="line" id="${id}">${content}<span class="chips">${chips}</span></summary><ul>${items}</ul></details>`;
}

export function lineLink(line: number): Markup {
  return markup`<a href="#line-${line}">line ${line}</a>`;
}

export function outlineSections({ sections }: PageOutline): Content {
  return sections.map(({ title, entries }) => {
    const items = entries.map(({ text, prose, note, lines = [] }) => {
      const links = lines.map((line, index) => [index > 0 ? ', ' : ' ', lineLink(line)]);
      return markup`<li>${(note || lines.length > 0) && markup`<p>${note}${links}</p>`}<pre>${prose ? text : highlight(text)}</pre></li>`;
    });
    return markup`<section class="card"><h2>${title}</h2>${items.length > 0 ? markup`<ul class="entries">${items}</ul>` : markup`<p class="quiet">None.</p>`}</section>`;
  });
}
