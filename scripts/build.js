import { readdirSync } from 'node:fs';
import { build } from 'esbuild';

const entryPoints = readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => `src/${file}`);
await build({ entryPoints, outbase: 'src', outdir: 'dist', platform: 'node', format: 'esm', target: 'node20' });
