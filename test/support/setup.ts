import fc from 'fast-check';
import { afterAll } from 'vitest';
import { cleanUp } from './files.js';

fc.configureGlobal({ seed: Number(process.env.FIELDGRAPH_TEST_SEED ?? 20_250_601) });
afterAll(cleanUp);
