// The process of `changeRelease`.
import { json } from 'node:stream/consumers';
import { InputError } from '../errors.js';
import { alterRelease } from './withdraw.js';

const answer = await alterRelease(...((await json(process.stdin)) as Parameters<typeof alterRelease>)).catch(
  (error) => {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  },
);
process.stdout.write(JSON.stringify(answer));
