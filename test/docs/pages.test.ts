import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';

const read = (file) => readFileSync(file, 'utf8');
const PAGES = [
  'README.md',
  'fixtures/README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [join('docs', name)] : [])),
];

const anchorsOf = (file) =>
  [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('each link of %s leads somewhere', (page) => {
  const prose = read(page).replace(/```[^]*?```/g, '');
  const broken = [...prose.matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README's first example is real", async () => {
  const readme = read('README.md');
  const block = (language) => new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(readme)[1];
  const [, file] = /hindsight verify (\S+)/.exec(readme);
  const { stdout } = await execa(process.execPath, ['dist/cli/main.js', 'verify', file], { reject: false });
  expect(read(file)).toContain(block('c'));
  expect(stdout).toContain(block('text'));
}, 60_000);
