// Runs a program for as long as the process that forked this one lives, however that ends. Its arguments are the most
// memory that the program may take, in bytes, and the command.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';

const WATCH_MS = 100;

const [maxBytes, program, ...args] = process.argv.slice(2);
const child = spawn(program!, args, { stdio: 'inherit' });
const kill = (): void => void child.kill('SIGKILL');

/** Only Linux says. */
function memoryBytes(): number {
  try {
    return 1024 * Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]);
  } catch {
    return 0;
  }
}

setInterval(() => {
  if (!process.connected) kill();
  if (!(memoryBytes() > Number(maxBytes))) return;
  process.send?.({ outOfMemory: true });
  kill();
}, WATCH_MS);

process.send?.({ pid: child.pid });
for (const event of ['disconnect', 'message', 'SIGTERM', 'SIGHUP']) process.on(event, kill);
child.on('exit', (code, signal) => {
  if (signal) process.stderr.write(`it was stopped by ${signal}\n`);
  process.exit(code ?? 1);
});
child.on('error', (error) => {
  process.stderr.write(`${error.message}\n`);
  process.exit(1);
});
