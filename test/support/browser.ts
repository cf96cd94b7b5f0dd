import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { output } from './product.js';

/** A page in Chromium, with the errors that it logs and the requests that it sends anywhere but to `base`. */
export async function openPage(base: string, options = {}, flags: string[] = []) {
  const executablePath = process.env.FIELDGRAPH_CHROMIUM ?? (await output('which', ['chromium'])).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-quic', '--enable-unsafe-swiftshader', ...flags],
  });
  onTestFinished(() => browser.close());
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const problems: string[] = [];
  page.on(
    'console',
    (message) =>
      message.type() === 'error' && problems.push(`${message.text()} at ${Object.values(message.location())}`),
  );
  page.on('pageerror', (error) => problems.push(error.message));
  context.on(
    'request',
    (request) => request.url().startsWith(base) || /^(data|blob):/.test(request.url()) || problems.push(request.url()),
  );
  return { page, problems };
}
