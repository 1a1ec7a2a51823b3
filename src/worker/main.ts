import { loadBundled } from './bundle.js';

await loadBundled('worker/serve');
